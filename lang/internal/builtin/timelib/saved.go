package timelib

import "github.com/athanor-nlp/athanor/lang/internal/vm"

func (d *date) Saved() []vm.Value { return []vm.Value{d.Number()} }

func (d *date) Restore(_ *vm.Call, parts []vm.Value) bool {
	return vm.AreKinds(parts, vm.IntKind) && d.set(parts[0].Float()) == nil
}

func (r *reading) Saved() []vm.Value { return []vm.Value{r.Number()} }

func (r *reading) Restore(_ *vm.Call, parts []vm.Value) bool {
	if !vm.AreKinds(parts, vm.FloatKind) {
		return false
	}
	r.ms = parts[0].Float()
	return true
}
