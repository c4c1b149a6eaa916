package lang

import "github.com/athanor-nlp/athanor/lang/internal/vm"

type (
	// A RuleSite is a statement "If (…) … ." or "name[…](…).", which the language
	// hands to the Rule function of a [Library]: its Text, and the means to compile
	// an Expression or a Function within it.
	RuleSite = vm.RuleSite
	// A RuleParam is the Name and Type of a parameter of such a function.
	RuleParam = vm.RuleParam
	// A RuleCompiler is that Rule function. It returns what to do when the statement runs.
	RuleCompiler = vm.RuleCompiler
)
