package dom

import (
	"crypto/rand"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// Entities may expand to freeExpansion bytes, and expansionRatio more for each byte of the document.
const (
	freeExpansion  = 4 << 20
	expansionRatio = 10
	referenceCost  = 16 // in bytes, so that empty entities count too
	maxEntityDepth = 32
)

// entities are those that a document declares. The decoder would put in their
// text without limit and without looking at it, so it is given a mark to put in
// for each, which no document can foresee; expand deals with the marks.
type entities struct {
	table    map[string]string // for the decoder
	mark     string            // is followed by the entity's name and a semicolon
	values   map[string]string // an external entity has none
	expanded int64
	depth    int
}

// declarationPattern matches other quoted text too, so as to pass over it.
var declarationPattern = lazy.Regexp(`<!ENTITY\s+([^\s%"']+)\s+("[^"]*"|'[^']*'|SYSTEM|PUBLIC)|"[^"]*"|'[^']*'`)

var characterPattern = lazy.Regexp(`&#(x[0-9a-fA-F]+|[0-9]+);`)

func (e *entities) declare(doctype string) {
	for _, match := range declarationPattern().FindAllStringSubmatch(doctype, -1) {
		name, value := match[1], match[2]
		if name == "" {
			continue
		}
		if e.mark == "" {
			e.mark, e.values, e.table = "&"+rand.Text()[:12], map[string]string{}, maps.Clone(e.table)
		}
		if e.table[name] == e.mark+name+";" { // the first declaration holds
			continue
		}
		e.table[name] = e.mark + name + ";"
		if value[0] == '"' || value[0] == '\'' {
			e.values[name] = characterPattern().ReplaceAllStringFunc(value[1:len(value)-1], character)
		}
	}
}

func character(reference string) string {
	digits, base := reference[len("&#"):len(reference)-1], 10
	if digits[0] == 'x' {
		digits, base = digits[1:], 16
	}
	code, err := strconv.ParseInt(digits, base, 32)
	if err != nil {
		return reference
	}
	return string(rune(code))
}

// expand passes on the pieces of decoded text: those between marks to plain,
// and the source of each entity to markup. Read is how much of the document has been.
func (e *entities) expand(text string, read int64, plain, markup func(string) error) error {
	if e.mark == "" {
		return plain(text)
	}
	for {
		before, after, found := strings.Cut(text, e.mark)
		if err := plain(before); err != nil || !found {
			return err
		}
		var name string
		name, text, _ = strings.Cut(after, ";")
		value, internal := e.values[name]
		switch e.expanded += int64(len(value)) + referenceCost; {
		case !internal:
			return fmt.Errorf("the entity &%s; is external, and is never fetched", name)
		case e.depth == maxEntityDepth:
			return fmt.Errorf("the entity &%s; refers to itself, or entities nest deeper than the limit of %d", name, maxEntityDepth)
		case e.expanded > freeExpansion+expansionRatio*read:
			return fmt.Errorf("entities expand past the limit of %d MiB and %d times the size of the document", freeExpansion>>20, expansionRatio)
		}
		e.depth++
		err := markup(value)
		if e.depth--; err != nil {
			return err
		}
	}
}

// attribute returns the value of an attribute with its entities expanded.
func (e *entities) attribute(decoded string, read int64) (string, error) {
	if e.mark == "" {
		return decoded, nil
	}
	var value strings.Builder
	plain := func(text string) error {
		if value.WriteString(text); value.Len() > maxToken {
			return errTooLarge
		}
		return checkText(text)
	}
	var markup func(string) error
	markup = func(source string) error {
		if source = flatten(source); !strings.ContainsAny(source, "<&") {
			return plain(source)
		} else if strings.Contains(source, "<") {
			return errors.New("an entity with a < cannot stand in an attribute")
		}
		token, err := newTokenizer(strings.NewReader(source), e.table).next()
		if err != nil {
			return err
		}
		return e.expand(string(token.(xml.CharData)), read, plain, markup)
	}
	err := e.expand(decoded, read, plain, markup)
	return value.String(), err
}
