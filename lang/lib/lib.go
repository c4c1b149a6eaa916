// Package lib lists the libraries that the athanor command gives to scripts.
// Each is a thin binding, in a package below this one, of an engine that works
// without the interpreter. A program that wants only some, for instance none that
// reaches the network, passes the Library of each such package instead.
package lib

import (
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/are"
	"github.com/athanor-nlp/athanor/lang/lib/curl"
	"github.com/athanor-nlp/athanor/lang/lib/dependency"
	"github.com/athanor-nlp/athanor/lang/lib/grammars"
	"github.com/athanor-nlp/athanor/lang/lib/lexicon"
	"github.com/athanor-nlp/athanor/lang/lib/liblinear"
	"github.com/athanor-nlp/athanor/lang/lib/nlp"
	"github.com/athanor-nlp/athanor/lang/lib/onnx"
	"github.com/athanor-nlp/athanor/lang/lib/python"
	"github.com/athanor-nlp/athanor/lang/lib/socket"
	"github.com/athanor-nlp/athanor/lang/lib/sqlite"
	"github.com/athanor-nlp/athanor/lang/lib/sys"
	"github.com/athanor-nlp/athanor/lang/lib/taggers"
	"github.com/athanor-nlp/athanor/lang/lib/word2vec"
	"github.com/athanor-nlp/athanor/lang/lib/xml"
)

// All returns every library, to be passed to [lang.Compile].
func All() []*lang.Library {
	return []*lang.Library{
		// One a line, in alphabetical order.
		are.Library(),
		curl.Library(),
		dependency.Library(),
		grammars.Library(),
		lexicon.Library(),
		liblinear.Library(),
		nlp.Library(),
		onnx.Library(),
		python.Library(),
		socket.Library(),
		sqlite.Library(),
		sys.Library(),
		taggers.Library(),
		word2vec.Library(),
		xml.Library(),
	}
}
