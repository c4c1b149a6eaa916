package taggers

import (
	"testing"

	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
	"github.com/athanor-nlp/athanor/lang/lib/dependency"
	"github.com/athanor-nlp/athanor/lang/lib/nlp"
)

func TestScripts(t *testing.T) {
	scripttest.Run(t, "testdata/*.txt", Library(), nlp.Library(), dependency.Library())
}
