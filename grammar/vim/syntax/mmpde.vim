" Colours for mmpde's problem files. A statement's word is special only at the start of a line.
if exists('b:current_syntax')
  finish
endif

syntax match mmpdeOperator /[-+*\/^=~<>]/
syntax match mmpdeNumber /\k\@<!\(\d\+\.\?\d*\|\.\d\+\)\([eEdD][-+]\?\d\+\)\?/
syntax match mmpdeDerivative /\(\k\|)\)\@<=_[xyzrt]\+\>/
syntax keyword mmpdeWord in periodic radial within from to complex free
syntax keyword mmpdeConstant pi
syntax keyword mmpdeFunction sin cos tan asin acos atan atan2 sinh cosh tanh sech asinh acosh atanh
syntax keyword mmpdeFunction exp log sqrt cbrt abs sign erf erfc min max if re im conj
syntax keyword mmpdeFunction lap grad div integral at table
syntax match mmpdeStatement /^\s*\zs\(param\|domain\|time\|field\|scalar\|let\|pde\|ode\|left\|right\|boundary\|initial\|scaling\|monitor\|sundman\|stop\|exact\|track\|set\)\>/
syntax match mmpdeString /"[^"]*"/
syntax match mmpdeComment /#.*/ contains=@Spell
syntax match mmpdeTest /^#: .*/

highlight default link mmpdeOperator Operator
highlight default link mmpdeNumber Number
highlight default link mmpdeDerivative Special
highlight default link mmpdeWord Type
highlight default link mmpdeConstant Constant
highlight default link mmpdeFunction Function
highlight default link mmpdeStatement Statement
highlight default link mmpdeString String
highlight default link mmpdeComment Comment
highlight default link mmpdeTest PreProc

let b:current_syntax = 'mmpde'
