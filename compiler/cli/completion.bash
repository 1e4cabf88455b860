# Bash completion for mmpde. Commands and options are read from the program's own help, and
# parameters from the problem that is named on the line.

_mmpde_parameters() {
    local word
    for word in "${COMP_WORDS[@]}"; do
        if [[ $word == *.mm && -f $word ]]; then
            sed -n 's/#.*//; s/^[[:space:]]*param[[:space:]]/,/p' -- "$word" |
                grep -oE ',[[:space:]]*[[:alnum:]_]+[[:space:]]*=' | tr -d ', \t'
        fi
    done
}

_mmpde() {
    local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} words
    COMPREPLY=()
    if [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}=
    elif [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
        previous+== current=
    fi
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')"
    else
        case $previous in
        -p | --param) words=$(_mmpde_parameters) ;;
        -s | --set)
            words='tol= method= cells= points= mmpde= tau= tau0= tau_min= tau_max= smoothing= gamma=
                   floor= slopes= dt= update= estimate= snapshots= max_steps= max_cells= mesh=
                   trace='
            ;;
        method=) words='collocation differences godunov osher lagrangian elements' ;;
        estimate=) words='on off' ;;
        update=) words='ale recovery' ;;
        slopes=) words='centred varied' ;;
        --jit | --jit=) words='tcc cc' ;;
        --format | --format=) words='svg png pdf' ;;
        -j | --jobs | --shard | --slurm | *=) return ;;
        *)
            if [[ $current == -* ]]; then
                words=$("$program" "$command" --help 2>/dev/null |
                    sed -nE 's/^ +(-[a-z], )?(--[a-z]+).*/\2/p')
            else
                compopt -o filenames 2>/dev/null
                mapfile -t COMPREPLY < <(
                    compgen -d -- "$current"
                    [[ $command == plot || $command == resume ]] ||
                        compgen -f -X '!*.mm' -- "$current"
                )
                return
            fi
            ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
    return 0
}

complete -F _mmpde mmpde
