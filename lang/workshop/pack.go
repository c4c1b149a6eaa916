package workshop

import (
	"fmt"
	"maps"
	"slices"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/internal/table"
	"github.com/athanor-nlp/athanor/lang/internal/pack"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Pack writes an archive of a script, which the athanor command runs. It holds
// the files that the script can be seen to load without running it, and those
// to include, which may be folders. It lists them on Stdout, and tells on
// Stderr of what the archive may lack.
func (w Workshop) Pack(script, output string, include ...string) error {
	plan, err := pack.NewPlan(w.env(vm.Instruments{}), script, include)
	if err != nil {
		return err
	}
	if err := spare.Inputs(output, plan.Files()...); err != nil {
		return err
	}
	a, err := plan.Archive()
	if err != nil {
		return err
	}
	file, err := a.Bytes()
	if err != nil {
		return err
	}
	if err := atomicfile.WriteFile(output, file); err != nil {
		return err
	}
	config := w.config()
	for _, note := range plan.Notes {
		fmt.Fprintf(config.Stderr, "athanor: %s\n", note)
	}
	list := table.NewWriter(config.Stdout, "text", "bytes", "packed in "+output)
	for _, name := range slices.Sorted(maps.Keys(a.Files)) {
		list.Row(len(a.Files[name]), name)
	}
	return list.Close()
}
