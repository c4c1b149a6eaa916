package tokenizer

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
)

func write(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "tokenizer.json")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t testing.TB, content string) *Tokenizer {
	t.Helper()
	tokenizer, err := Load(write(t, content))
	if err != nil {
		t.Fatal(err)
	}
	return tokenizer
}

const smallBert = `{
	"truncation": {"max_length": 128},
	"added_tokens": [{"content": "[MASK]"}],
	"normalizer": {"type": "BertNormalizer"},
	"pre_tokenizer": {"type": "BertPreTokenizer"},
	"post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 2], "sep": ["[SEP]", 3]},
	"model": {"type": "WordPiece", "vocab":
		{"[UNK]": 0, "[PAD]": 1, "[CLS]": 2, "[SEP]": 3, "cafe": 4, "##s": 5, "!": 6, "中": 7}}}`

func TestEncode(t *testing.T) {
	for _, c := range []struct {
		name, file, text string
		want             []Token
	}{
		{"WordPiece", smallBert, "Cafés! cafex 中[MASK]",
			[]Token{{4, 0, 5, 0}, {5, 5, 6, 0}, {6, 6, 7, 1}, {0, 8, 13, 2}, {7, 14, 17, 3}, {8, 17, 23, 4}}},
		{"byte order mark", "\uFEFF" + smallBert, "!", []Token{{6, 0, 1, 0}}},
		{"not UTF-8", smallBert, "ca\xfffe \xc3", []Token{{4, 0, 5, 0}}},
		{"BPE", `{"pre_tokenizer": {"type": "ByteLevel", "add_prefix_space": false}, "post_processor": {"type": "ByteLevel"},
			"model": {"vocab": {"a": 0, "Ġ": 1, "aa": 2, "Ġaa": 3, "Ã": 4, "©": 5}, "merges": ["#version: 0.2", "a a", "Ġ aa"]}}`,
			"aaa aaé", []Token{{2, 0, 2, 0}, {0, 2, 3, 0}, {3, 4, 6, 1}, {4, 6, 8, 1}, {5, 6, 8, 1}}},
		{"offsets after a character that BPE drops", `{"model": {"vocab": {"a": 0}, "merges": []}}`,
			"?a", []Token{{0, 1, 2, 0}}},
		{"Unigram", `{"pre_tokenizer": {"type": "Metaspace", "replacement": "▁"},
			"model": {"unk_id": 0, "vocab": [["<unk>", 0], ["▁", -1], ["▁ab", -5], ["▁a", -2], ["bc", -2], ["c", -1]]}}`,
			"abc xyc", []Token{{3, 0, 1, 0}, {4, 1, 3, 0}, {1, 3, 4, 1}, {0, 4, 6, 1}, {5, 6, 7, 1}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			tokenizer := load(t, c.file)
			var group sync.WaitGroup
			for range 4 {
				group.Go(func() {
					got := tokenizer.Encode([]Token{{ID: 99}}, c.text)
					if got[0].ID != 99 || !slices.Equal(got[1:], c.want) {
						t.Errorf("got %v, want %v after the first", got, c.want)
					}
				})
			}
			group.Wait()
		})
	}
}

func TestEncodeWords(t *testing.T) {
	got := load(t, smallBert).EncodeWords(nil, []string{"cafes!", "", "\u200b", "中"})
	if want := []Token{{4, 0, 4, 0}, {5, 4, 5, 0}, {6, 5, 6, 0}, {7, 0, 3, 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSettings(t *testing.T) {
	bert := load(t, smallBert)
	want := Template{Before: []Special{{2, 0}}, After: []Special{{3, 0}}}
	if !reflect.DeepEqual(bert.Template(), want) || bert.PadID() != 1 || bert.MaxLength() != 128 {
		t.Errorf("got %v, padding %d, length %d", bert.Template(), bert.PadID(), bert.MaxLength())
	}
	other := load(t, `{"padding": {"pad_id": 7}, "truncation": null, "model": {"vocab": {"<pad>": 0}, "merges": []},
		"post_processor": {"type": "TemplateProcessing", "special_tokens": {"end": {"ids": [4, 5]}},
			"single": [{"Sequence": {"id": "A", "type_id": 1}}, {"SpecialToken": {"id": "end", "type_id": 2}}]}}`)
	want = Template{After: []Special{{4, 2}, {5, 2}}, Type: 1}
	if !reflect.DeepEqual(other.Template(), want) || other.PadID() != 7 || other.MaxLength() != 0 {
		t.Errorf("got %v, padding %d, length %d", other.Template(), other.PadID(), other.MaxLength())
	}
}

func TestRefusals(t *testing.T) {
	with := func(part string) string { return `{"model": {"vocab": {"a": 0}, "merges": []}, ` + part + "}" }
	split := func(pattern string) string {
		return with(`"pre_tokenizer": {"type": "Split", "pattern": {"Regex": "` + pattern + `"}}`)
	}
	for _, c := range [][2]string{
		{"", ":1: not valid JSON"},
		{"{\n\n\"model\": ?", ":3: not valid JSON"},
		{"{\n\"added_tokens\": 3}", `:2: unexpected number in ".added_tokens"`},
		{"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"},
		{"{}", "no model"},
		{`{"version": "2.0"}`, `version "2.0"`},
		{`{"model": {"type": "WordLevel", "vocab": {}}}`, `model "WordLevel"`},
		{`{"model": {"type": "WordPiece", "vocab": {"a": 0}}}`, `unk_token "[UNK]" is not in the vocab`},
		{`{"model": {"type": "WordPiece", "vocab": {"a": -1}}}`, "the id -1"},
		{`{"model": {"vocab": {"a": 0}, "merges": ["a a"]}}`, `merge 1: the token "aa"`},
		{`{"model": {"vocab": {"a": 0}, "merges": [["a"]]}}`, "not a pair"},
		{`{"model": {"vocab": {"a": 0}, "merges": [], "dropout": 0.1}}`, "dropout"},
		{`{"model": {"vocab": [["a", 0]], "unk_id": 1}}`, "unk_id"},
		{`{"model": {"vocab": [["a"]], "unk_id": 0}}`, "entry 1"},
		{with(`"normalizer": {"type": "Sequence", "normalizers": [{"type": "Nmt"}]}`), `normalizer "Nmt"`},
		{with(`"normalizer": {"type": "Precompiled", "precompiled_charsmap": "CAAAAAAA"}`), "damaged"},
		{with(`"normalizer": {"type": "Replace"}`), "no pattern"},
		{with(`"pre_tokenizer": {"type": "UnicodeScripts"}`), `pre-tokenizer "UnicodeScripts"`},
		{with(`"pre_tokenizer": {"type": "Punctuation", "behavior": "Odd"}`), `behavior "Odd"`},
		{with(`"pre_tokenizer": {"type": "Metaspace"}`), "not one character"},
		{with(`"post_processor": {"type": "Other"}`), `post-processor "Other"`},
		{with(`"post_processor": {"type": "BertProcessing"}`), "cls and sep"},
		{with(`"post_processor": {"type": "TemplateProcessing"}`), "exactly once"},
		{split(`a(?=b)`), "it has (?="},
		{split(`\\bcat`), `it has \b`},
		{split(`[a-z&&[^b]]`), "&& inside brackets"},
		{split(`a++`), "`a++` of Split is not supported"},
		{split(`a*|\\s+(?!\\S)|\\s+`), "empty text"},
	} {
		path := write(t, c[0])
		if _, err := Load(path); err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %q", c[0], err, c[1])
		}
	}
}
