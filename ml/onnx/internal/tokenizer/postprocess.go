package tokenizer

import (
	"errors"
	"fmt"
	"slices"
)

// A templateItem is either a special token or the place of the sequence.
type templateItem struct{ SpecialToken, Sequence *templateName }

type templateName struct {
	ID   string `json:"id"`
	Type int32  `json:"type_id"`
}

// addPostProcessor takes over the special tokens and the trimming of offsets that p asks for.
func (t *Tokenizer) addPostProcessor(p *part) error {
	switch p.Type {
	case "Sequence":
		for i := range p.Processors {
			if err := t.addPostProcessor(&p.Processors[i]); err != nil {
				return err
			}
		}
		return nil
	case "TemplateProcessing":
		return t.addTemplate(p)
	case "ByteLevel":
		t.addTrim(p)
		return nil
	case "RobertaProcessing":
		t.addTrim(p)
		return t.addEnds(p)
	case "BertProcessing":
		return t.addEnds(p)
	}
	return unsupported("post-processor", p.Type)
}

func (t *Tokenizer) addTrim(p *part) {
	if valueOr(p.TrimOffsets, true) {
		t.trims = append(t.trims, trim{prefixSpace: valueOr(p.AddPrefixSpace, true)})
	}
}

func (t *Tokenizer) addEnds(p *part) error {
	var ends [2]Special
	for i, pair := range [...][2]any{p.Class, p.Separator} {
		id, ok := pair[1].(float64)
		if ends[i].ID = int32(id); !ok || id < 0 || float64(ends[i].ID) != id {
			return fmt.Errorf("%s needs cls and sep, each a token with its id", p.Type)
		}
	}
	t.template.surround(ends[:1], ends[1:])
	return nil
}

func (t *Tokenizer) addTemplate(p *part) error {
	var before, specials []Special
	sequences := 0
	for _, item := range p.Single {
		if item.Sequence != nil {
			before, specials, t.template.Type = specials, nil, item.Sequence.Type
			sequences++
			continue
		}
		name := valueOr(item.SpecialToken, templateName{})
		special, ok := p.SpecialTokens[name.ID]
		if !ok {
			return fmt.Errorf("the template uses %q, which is not among its special_tokens", name.ID)
		}
		for _, id := range special.IDs {
			specials = append(specials, Special{id, name.Type})
		}
	}
	if sequences != 1 {
		return errors.New("the template for a single sequence must have that sequence exactly once")
	}
	t.template.surround(before, specials)
	return nil
}

func (t *Template) surround(before, after []Special) {
	t.Before, t.After = slices.Concat(before, t.Before), slices.Concat(t.After, after)
}
