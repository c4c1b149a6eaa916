package workshop

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/internal/table"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// The numbers of characters that are shown of a value.
const (
	glanceWidth = 40   // among others on a line
	lineWidth   = 100  // on a line of its own
	screenWidth = 2000 // when a person asks for it
)

// shown returns a value as it is echoed: as print writes it, but a string in quotes.
func shown(t *vm.Thread, v vm.Value) string {
	if v.Kind() == vm.StringKind {
		return quoted(v.String())
	}
	return t.Display(v)
}

// quoted returns a literal for s, on one line.
func quoted(s string) string {
	if !strings.ContainsAny(s, "'\n\r\t") {
		return "'" + s + "'"
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`).Replace(s) + `"`
}

// forScreen keeps a value from flooding or steering a terminal.
func forScreen(text string) string {
	text, cut := shortened(text, screenWidth)
	if cut {
		text += " (println shows it all)"
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func shortened(text string, width int) (string, bool) {
	for i := range text {
		if width--; width < 0 {
			return text[:i] + "…", true
		}
	}
	return text, false
}

// glance returns the start of a value. It runs none of the script's code, and
// takes no longer for a large container.
func glance(v vm.Value, width int) string {
	g := glancer{room: 4 * (width + 1)} // in bytes
	g.value(v)
	text, cut := shortened(g.String(), width)
	if cut && v.Vector() != nil {
		text += fmt.Sprintf(" (%d)", v.Vector().Len())
	} else if cut && v.Map() != nil {
		text += fmt.Sprintf(" (%d)", v.Map().Len())
	}
	return table.Printable(text)
}

type glancer struct {
	strings.Builder
	room int
}

// item writes a value after some text, and reports whether there was room.
func (g *glancer) item(before string, v vm.Value) bool {
	if g.Len() >= g.room {
		return false
	}
	g.WriteString(before)
	g.value(v)
	return true
}

func (g *glancer) value(v vm.Value) {
	comma := ""
	switch in := vm.InstanceOf(v); {
	case v.Kind() == vm.StringKind:
		text, _ := shortened(v.String(), g.room)
		g.WriteString(quoted(text))
	case v.Kind() == vm.VectorKind:
		g.WriteString("[")
		for i, vec := 0, v.Vector(); i < vec.Len() && g.item(comma, vec.At(i)); i++ {
			comma = ","
		}
		g.WriteString("]")
	case v.Kind() == vm.MapKind:
		g.WriteString("{")
		for key, item := range v.Map().All() {
			if !g.item(comma, key) || !g.item(":", item) {
				break
			}
			comma = ","
		}
		g.WriteString("}")
	case in != nil:
		g.WriteString(in.Type().Name + "{")
		for i, field := range in.Class().Fields {
			g.item(comma+field.Name+":", vm.Load(&in.Fields[i], field.Type))
			comma = ","
		}
		g.WriteString("}")
	default:
		g.WriteString(v.String())
	}
}

// declaration returns a variable as a list of them shows it.
func declaration(v vm.Named) string {
	return fmt.Sprintf("%s %s = %s", v.Type, v.Name, glance(v.Value, lineWidth))
}
