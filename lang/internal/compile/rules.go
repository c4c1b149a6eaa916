package compile

import "github.com/athanor-nlp/athanor/lang/syntax"

// rule compiles a dependency rule.
func (c *compiler) rule(r *syntax.Rule) stmt {
	return discard(c.errorf(r, "no library here reads dependency rules; a conditional statement is written `if`"))
}
