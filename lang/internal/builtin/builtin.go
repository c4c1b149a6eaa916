// Package builtin lists the libraries that every script has.
package builtin

import (
	"sync"

	"github.com/athanor-nlp/athanor/lang/internal/builtin/assertlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/collectionlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/containerlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/filelib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/functional"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/htmllib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/numberlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/promiselib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/randomlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/reportlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/savelib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/strlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/system"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/timelib"
	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Libraries returns them, in a slice that must not be changed.
var Libraries = sync.OnceValue(func() []*vm.Library {
	return []*vm.Library{
		system.Library(),
		compile.Library(),
		functional.Library(),
		numberlib.Library(),
		containerlib.Library(),
		strlib.Library,
		filelib.Library,
		timelib.Library,
		logiclib.Library(),
		assertlib.Library,
		collectionlib.Library,
		promiselib.Library,
		randomlib.Library,
		reportlib.Library,
		htmllib.Library,
		savelib.Library,
	}
})
