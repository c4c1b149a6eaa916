package lang

import "github.com/athanor-nlp/athanor/lang/internal/vm"

type (
	// A RuleSite is a statement "If (…) … ." or "name[…](…).", which the language
	// hands to the Rule function of a [Library]: its Text, and the means to compile
	// an Expression or a Function within it.
	RuleSite = vm.RuleSite
	// A Param is the Name and Type of a parameter of such a function.
	Param = vm.Param
)
