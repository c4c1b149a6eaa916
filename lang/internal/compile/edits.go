package compile

import (
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// allowEdits gives a string variable a claim, if the script assigns to an index
// of anything of that name. All uses of it but s[i] and s.size() then go through
// an address that gives up the claim; see vm.Edit.
func (c *compiler) allowEdits(v *variable) {
	if v.typ.Kind() == vm.StringKind && c.edited[v.name] {
		v.claim = v.owner.newVariable("", vm.AnyType)
	}
}

// editable returns the variable that e names, if it has a claim.
func (c *compiler) editable(e syntax.Expr) *variable {
	if v := c.variableNamed(e); v != nil && v.claim != nil {
		return v
	}
	return nil
}

// sharing returns x, the operand of v, for any use that may keep the string.
func (c *compiler) sharing(x operand, v *variable) operand {
	address, claim := x.address, c.address(v.claim)
	x.slot, x.global, x.address = 0, 0, func(f *frame) *vm.Value {
		vm.Share(claim(f))
		return address(f)
	}
	return x
}

// editedCharacter compiles s[key] as a copy, which later edits leave alone.
func (c *compiler) editedCharacter(e *syntax.Index, v *variable) operand {
	x := c.index(e, c.peek(e.X, v), c.expr(e.Key, vm.AnyType), v.typ)
	char := x.strings()
	return typed(v.typ, x.site, func(f *frame) string { return strings.Clone(char(f)) })
}

// edit compiles s[key] = value.
func (c *compiler) edit(e *syntax.Index, v *variable, value syntax.Expr) stmt {
	p := c.place(e.X)
	key, x := c.expr(e.Key, vm.AnyType).values(), c.expr(value, v.typ)
	c.escapes(x, vm.AnyType, false)
	item, whole, set := x.values(), p.value.values(), c.setter(p)
	slot, claim, site := c.address(v), c.address(v.claim), c.site(e)
	return func(f *frame) vm.Value {
		k, with := key(f), item(f)
		if t := f.On(site); !vm.Edit(t, slot(f), claim(f), v.typ, k, with) {
			set(f, t.SetIndex(whole(f), k, with))
		}
		return vm.Next()
	}
}
