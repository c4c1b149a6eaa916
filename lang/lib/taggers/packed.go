package taggers

import (
	"slices"

	"github.com/athanor-nlp/athanor/internal/archive"
	"github.com/athanor-nlp/athanor/lang"
)

// withPackedModel returns flags whose -m names the copy in the running archive, if it has one.
func withPackedModel(c *lang.Call, args []string) []string {
	args = slices.Clone(args)
	if i := slices.Index(args, "-m") + 1; i > 0 && i < len(args) {
		args[i], _ = archive.Locate(c.Context(), args[i])
	}
	return args
}
