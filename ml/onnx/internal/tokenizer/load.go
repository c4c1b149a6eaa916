package tokenizer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// file is what we read of tokenizer.json.
type file struct {
	Version       string       `json:"version"`
	AddedTokens   []addedToken `json:"added_tokens"`
	Normalizer    *part        `json:"normalizer"`
	PreTokenizer  *part        `json:"pre_tokenizer"`
	Model         *modelFile   `json:"model"`
	PostProcessor *part        `json:"post_processor"`
	Truncation    struct {
		MaxLength int `json:"max_length"`
	} `json:"truncation"`
	Padding struct {
		ID *int32 `json:"pad_id"`
	} `json:"padding"`
}

// A part is a normalizer, pre-tokenizer or post-processor. Its type says which fields count.
type part struct {
	Type string `json:"type"`

	Normalizers  []part                         `json:"normalizers"`
	CleanText    *bool                          `json:"clean_text"`
	ChineseChars *bool                          `json:"handle_chinese_chars"`
	StripAccents *bool                          `json:"strip_accents"`
	Lowercase    *bool                          `json:"lowercase"`
	StripLeft    bool                           `json:"strip_left"`
	StripRight   bool                           `json:"strip_right"`
	Prepend      string                         `json:"prepend"`
	Pattern      struct{ String, Regex string } `json:"pattern"`
	Content      string                         `json:"content"`
	Charsmap     []byte                         `json:"precompiled_charsmap"`

	PreTokenizers    []part   `json:"pretokenizers"`
	Behavior         behavior `json:"behavior"`
	Invert           bool     `json:"invert"`
	IndividualDigits bool     `json:"individual_digits"`
	AddPrefixSpace   *bool    `json:"add_prefix_space"`
	UseRegex         *bool    `json:"use_regex"`
	Replacement      string   `json:"replacement"`
	PrependScheme    string   `json:"prepend_scheme"`
	Split            *bool    `json:"split"`

	Processors    []part                           `json:"processors"`
	TrimOffsets   *bool                            `json:"trim_offsets"`
	Class         [2]any                           `json:"cls"`
	Separator     [2]any                           `json:"sep"`
	Single        []templateItem                   `json:"single"`
	SpecialTokens map[string]struct{ IDs []int32 } `json:"special_tokens"`
}

// Load reads a tokenizer.json. It refuses by name any part that it does not
// support, except the decoder, which encoding has no use for.
func Load(path string) (*Tokenizer, error) {
	content, err := textfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	data := []byte(content)
	var f file
	if err := json.Unmarshal(data, &f); err != nil {
		return nil, jsonError(path, data, err)
	}
	t, err := f.tokenizer()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

func jsonError(path string, data []byte, err error) error {
	line := func(offset int64) int { return 1 + bytes.Count(data[:min(offset, int64(len(data)))], []byte("\n")) }
	if bytes.HasPrefix(data, []byte("version https://git-lfs")) {
		return fmt.Errorf("%s: this is only a Git LFS pointer; run git lfs pull to get the file", path)
	}
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d: not valid JSON: %w", path, line(bad.Offset), err)
	}
	if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s:%d: unexpected %s in %q", path, line(bad.Offset), bad.Value, "."+bad.Field)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func (f *file) tokenizer() (t *Tokenizer, err error) {
	if f.Version != "" && f.Version != "1.0" {
		return nil, unsupported("version", f.Version)
	}
	t = &Tokenizer{maxLength: max(f.Truncation.MaxLength, 0)}
	if t.model, err = f.Model.model(); err != nil {
		return nil, err
	}
	if f.Normalizer != nil {
		if t.normalizers, err = f.Normalizer.normalizers(); err != nil {
			return nil, err
		}
	}
	if f.PreTokenizer != nil {
		if t.preTokenizers, err = f.PreTokenizer.preTokenizers(); err != nil {
			return nil, err
		}
	}
	if f.PostProcessor != nil {
		if err = t.addPostProcessor(f.PostProcessor); err != nil {
			return nil, err
		}
	}
	added := t.addTokens(f.AddedTokens)
	for _, name := range [...]string{"<|padding|>", "<pad>", "[PAD]"} {
		if id, ok := added[name]; ok {
			t.padID = id
		} else if id := t.model.lookup(name); id != none {
			t.padID = id
		}
	}
	t.padID = valueOr(f.Padding.ID, t.padID)
	return t, nil
}

// addTokens returns the ids of the added tokens. Like Hugging Face, it goes by
// the vocabulary and then by their order, whatever ids the file has beside them.
func (t *Tokenizer) addTokens(tokens []addedToken) map[string]int32 {
	ids := map[string]int32{}
	next := int32(t.model.size())
	var raw, normalized []addedToken
	var a arena
	for _, token := range tokens {
		if token.Content == "" {
			continue
		}
		var seen bool
		if token.id, seen = ids[token.Content]; !seen {
			if token.id = t.model.lookup(token.Content); token.id == none {
				token.id = next
				next++
			}
			ids[token.Content] = token.id
		}
		if token.Normalized {
			token.Content = string(a.normalize(a.load(token.Content), t.normalizers).bytes)
			normalized = append(normalized, token)
		} else {
			raw = append(raw, token)
		}
	}
	t.raw, t.normalized = newAddedTokens(raw), newAddedTokens(normalized)
	return ids
}

// flatten returns the steps of all the parts of a sequence.
func flatten[Step any](parts []part, stepsOf func(*part) ([]Step, error)) ([]Step, error) {
	var all []Step
	for i := range parts {
		steps, err := stepsOf(&parts[i])
		if err != nil {
			return nil, err
		}
		all = append(all, steps...)
	}
	return all, nil
}

func unsupported(kind, name string) error {
	return fmt.Errorf("the %s %q is not supported", kind, name)
}

func valueOr[T any](setting *T, fallback T) T {
	if setting == nil {
		return fallback
	}
	return *setting
}
