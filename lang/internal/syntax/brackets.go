package syntax

// Brackets returns how many more brackets a text opens than it closes. If it ends
// within a string or a comment, the error is at the start of that.
func Brackets(text string) (open int, err error) {
	p := &parser{source: &Source{Text: text}}
	defer p.recover(&err)
	p.scan()
	for _, t := range p.tokens {
		switch t.text {
		case "(", "[", "{":
			open++
		case ")", "]", "}":
			open--
		}
	}
	return open, nil
}
