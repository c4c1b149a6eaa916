package slurm

import (
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// Script returns the job script, which sbatch takes as it is.
func (a *Array) Script() (string, error) {
	if a.Tasks < 1 || len(a.Command) == 0 {
		return "", fmt.Errorf("a job array needs a command and at least one task, not %d", a.Tasks)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "#!/bin/sh\n#SBATCH --job-name=athanor\n#SBATCH --array=1-%d\n#SBATCH --requeue\n#SBATCH --output=/dev/null\n", a.Tasks)
	for _, option := range a.Options {
		line, err := directive(option)
		if err != nil {
			return "", err
		}
		fmt.Fprintln(&b, "#SBATCH", line)
	}
	// The shell opens the logs: Slurm would read % and \ in their path as
	// patterns, and would not make their folder.
	fmt.Fprintf(&b, `set -eu
cd %s
logs=%s
mkdir -p -- "$logs"
log=$logs/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
exec >>"$log.out" 2>>"$log.err"
export GOMAXPROCS="${SLURM_CPUS_ON_NODE:-1}"
exec %s --shard="$SLURM_ARRAY_TASK_ID/%d"`, quote(a.Dir), quote(a.Logs), quoteAll(a.Command), a.Tasks)
	if len(a.Inputs) > 0 {
		b.WriteString(" -- " + quoteAll(a.Inputs))
	}
	return b.String() + "\n", nil
}

var (
	plainWord = lazy.Regexp(`^[\w@%+=:,./-]+$`)
	option    = lazy.Regexp(`^(--[a-z][a-z0-9-]*|-[a-zA-Z])(?:[= ]?([^\x00-\x1f]+))?$`)

	// sbatch refuses a script that holds CR LF, and takes a line that starts with
	// #PBS or #BSUB for options even inside quotes. So no line end stays bare.
	shellEscapes     = strings.NewReplacer("'", `'\''`, "\r", "\r''", "\n", "\n''")
	directiveEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
)

// directive writes "--name", "--name=value" or "-n value" so that sbatch reads
// the value as one word.
func directive(text string) (string, error) {
	match := option().FindStringSubmatch(text)
	if match == nil {
		return "", fmt.Errorf("%q is not an option of sbatch; write it as in --time=2:00:00", text)
	}
	name, value := match[1], match[2]
	switch {
	case name == "--array" || name == "-a":
		return "", fmt.Errorf("%s cannot be passed to sbatch, since the array has one task for each shard", name)
	case value == "":
		return name, nil
	case !plainWord().MatchString(value):
		value = `"` + directiveEscapes.Replace(value) + `"`
	}
	if strings.HasPrefix(name, "--") {
		return name + "=" + value, nil
	}
	return name + " " + value, nil
}

// quote makes text one word of the shell.
func quote(text string) string {
	if plainWord().MatchString(text) {
		return text
	}
	return "'" + shellEscapes.Replace(text) + "'"
}

func quoteAll(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}
