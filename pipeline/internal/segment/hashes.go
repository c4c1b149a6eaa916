package segment

import "github.com/athanor-nlp/athanor/pipeline/internal/feature"

// These are [feature.Of] without its loop, so that the compiler can hash a
// constant first part in advance. Hashing is much of the tokeniser's time.

func of2(a, b feature.Hash) feature.Hash             { return feature.Hash(0).With(a).With(b) }
func of3(a, b, c feature.Hash) feature.Hash          { return of2(a, b).With(c) }
func of4(a, b, c, d feature.Hash) feature.Hash       { return of3(a, b, c).With(d) }
func of5(a, b, c, d, e feature.Hash) feature.Hash    { return of4(a, b, c, d).With(e) }
func of6(a, b, c, d, e, f feature.Hash) feature.Hash { return of5(a, b, c, d, e).With(f) }
