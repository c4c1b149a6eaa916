package synodes_test

import (
	"testing"

	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
	"github.com/athanor-nlp/athanor/lang/lib"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt", lib.All()...) }
