" .mm also belongs to Objective-C++ and to troff, which keep the files that are plainly theirs.
function! s:Detect() abort
  let others = '^\(#\(import\|include\)\s*[<"]\|@\(interface\|implementation\)\|\s*/[/*]\|\.\a\)'
  if match(getline(1, 50), others) < 0
    set filetype=mmpde
  endif
endfunction

autocmd BufNewFile,BufRead *.mm call s:Detect()
