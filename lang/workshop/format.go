package workshop

import "github.com/athanor-nlp/athanor/lang/internal/format"

// Format returns a script in the one layout, with its comments, its encoding
// and its line ends. It fails if the script has a syntax error, or if the result
// would mean anything else. The name stands in messages.
func Format(name, text string) (string, error) { return format.Script(name, text) }
