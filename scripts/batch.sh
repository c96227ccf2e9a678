#!/bin/sh
# Runs a pipeline on every drawing in a folder with GNU parallel, on this machine or on several.
set -eu
# With this set, cd would search elsewhere, and print where it went.
unset CDPATH

refuse() {
    printf 'batch.sh: %s\n' "$1" >&2
    exit 2
}

if [ $# -lt 4 ]; then
    cat >&2 <<'END'
usage: batch.sh DRAWINGS RESULTS EXTENSION PIPELINE [OPTION OF PARALLEL]...

PIPELINE reads one drawing on standard input, and its output becomes RESULTS/NAME.EXTENSION. Its messages go to
RESULTS/NAME.messages. A pipeline that exits 1 has findings: its output is kept, and RESULTS/findings.txt lists the
drawing. A drawing on which any stage fails has no result, and RESULTS/failed.txt lists it. RESULTS/jobs.log is the job
log. The exit code is 1 if either list has a drawing in it.

Files whose names begin with a dot are passed over. Run it again to take up what is missing, has failed or has changed.
END
    exit 2
fi
drawings=$1 results=$2 extension=$3 pipeline=$4
shift 4
command -v parallel >/dev/null || refuse "GNU parallel is not installed"
[ -d "$drawings" ] || refuse "$drawings: no such folder"
case $extension in
    '' | */* | messages) refuse "'$extension' cannot be the results' extension" ;;
esac
mkdir -p -- "$results"
drawings=$(cd -P -- "$drawings" && pwd) results=$(cd -P -- "$results" && pwd)
[ "$drawings" != "$results" ] || refuse "the results need a folder of their own"

# Results of another pipeline would pass for this one's.
if [ -f "$results/pipeline.txt" ] && [ "$(cat "$results/pipeline.txt")" != "$pipeline" ]; then
    refuse "$results holds the results of another pipeline; name a new folder"
fi

# Each result has a record here, of the pipeline's exit code and the drawing's checksum. A date would not do, since a
# revision that comes out of an archive keeps its own.
records=$results/.made
mkdir -p "$records"

# Prints each drawing whose state is $1 (clean, findings or unfinished), and after each the character $2.
list() {
    for drawing in "$drawings"/*.[dD][xX][fF] "$drawings"/*.[dD][wW][gG] "$drawings"/*.[iI][gG][sS] \
        "$drawings"/*.[iI][gG][eE][sS] "$drawings"/*.[sS][tT][pP] "$drawings"/*.[sS][tT][eE][pP]; do
        [ -f "$drawing" ] || continue
        name=${drawing##*/}.$extension state=unfinished
        if [ -f "$results/$name" ] && [ -f "$records/$name" ] && read -r code sum <"$records/$name" &&
            [ "$sum" = "$(cksum <"$drawing")" ]; then
            state=clean
            [ "$code" = 0 ] || state=findings
        fi
        [ "$state" != "$1" ] || printf '%s%b' "$drawing" "$2"
    done
}

# Whatever was in the folder before the first run is the user's own.
if [ ! -f "$results/pipeline.txt" ]; then
    for file in "$results/failed.txt" "$results/findings.txt" "$results"/*.*.messages "$results"/*.*."$extension"; do
        name=${file##*/}
        case $name in
            failed.txt | findings.txt) [ -e "$file" ] ;;
            *.messages) [ -e "$file" ] && [ -e "$drawings/${name%.messages}" ] ;;
            *) [ -e "$file" ] && [ -e "$drawings/${name%."$extension"}" ] ;;
        esac && refuse "$file would be replaced; name a new folder"
    done
fi
printf '%s\n' "$pipeline" >"$results/pipeline.txt"

# In a list of commands, the shell forgets how all but the last one ended. So traps note codes on descriptor 9: that of
# each failure which is not handled, and those of a pipe's earlier stages, before the next command or a subshell's end.
# It is all one line, so that the shell's messages count the pipeline's own lines.
# shellcheck disable=SC2016
noting='earlier_stages() { while [ $# -gt 1 ]; do echo "$1" >&9; shift; done; }; '\
'after_pipe="earlier_stages \${PIPESTATUS[*]}"; set -o errtrace -o functrace; trap "echo \$? >&9" ERR; '\
'trap "$after_pipe; [ \$BASH_SUBSHELL = 0 ] || trap \"\$after_pipe\" EXIT" DEBUG; '

# The pipeline's exit code is the worst of its stages', so that a grep which finds nothing after a tool that failed is
# not taken for a finding. A stage that is stopped by a closed pipe (141) has done no wrong.
# shellcheck disable=SC2016
checked=$noting$pipeline'

stages="$? ${PIPESTATUS[*]}" worst=0
for code in $stages; do [ "$code" -le "$worst" ] || [ "$code" = 141 ] || worst=$code; done
exit "$worst"'

# A result takes its name only when it is whole. Names and the pipeline are arguments, and never code of this job.
# shellcheck disable=SC2016
job='name=${1##*/}
result=$3/$name.$4 record=$3/.made/$name.$4 messages=$3/$name.messages
rm -f "$result" "$record"
sum=$(cksum <"$1") || exit 2
bash --posix -O xpg_echo -c "$2" <"$1" >"$record.part" 2>"$messages" 9>"$record.codes"
code=$?
while read -r noted; do [ "$noted" -lt 2 ] || [ "$noted" = 141 ] || code=$noted; done <"$record.codes"
[ "$code" -gt 1 ] || { mv "$record.part" "$result" && echo "$code $sum" >"$record"; }
rm -f "$record.part" "$record.codes"
[ -s "$messages" ] || rm "$messages"
exit $code'
list unfinished '\0' | parallel --will-cite --null --quote -I '@@drawing@@' --joblog "+$results/jobs.log" \
    --extensionreplace '@@1@@' --basenamereplace '@@2@@' --dirnamereplace '@@3@@' \
    --basenameextensionreplace '@@4@@' --seqreplace '@@5@@' --slotreplace '@@6@@' --parens '@@<@@>' "$@" \
    sh -c "$job" job '@@drawing@@' "$checked" "$results" "$extension" || true

# The result of a drawing that has been withdrawn is the user's to remove, but must not pass for current.
for record in "$records"/*."$extension"; do
    name=${record##*/}
    if [ -f "$results/$name" ] && [ ! -e "$drawings/${name%."$extension"}" ]; then
        printf 'batch.sh: warning: %s is the result of a drawing that is no longer there\n' "$results/$name" >&2
    fi
done

list unfinished '\n' >"$results/failed.txt"
list findings '\n' >"$results/findings.txt"
if [ ! -s "$results/failed.txt" ] && [ -z "$(ls -A "$records")" ]; then
    printf 'batch.sh: warning: %s holds no DXF, DWG, IGES or STEP file\n' "$drawings" >&2
fi
status=0
# Says how many drawings the list $1 holds, and that they $2.
report() {
    [ -s "$results/$1" ] || return 0
    printf 'batch.sh: %d %s; see %s\n' "$(wc -l <"$results/$1")" "$2" "$results/$1" >&2
    status=1
}
report failed.txt failed
report findings.txt 'had findings'
exit $status
