package tokenizer

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// fragments are joined at random into texts. Control characters follow a letter:
// where a charsmap deletes a text's first character, the peer's offsets slip by one.
var fragments = []string{
	"The", "quick", "unbelievably", "don't", "we'll", "I'VE", "it's", "they're", "snake_case", "a", "aaaa", "new", "New York",
	"café", "cafe\u0301", "Ångström", "ÉLÈVE", "Straße", "İstanbul", "ΟΔΟΣ", "ǅ", "ﬁne", "½", "™", "…", "①", "Ｆｕｌｌ", "ｶﾞ", "㍿",
	"Việt", "e\u0302\u0323", "a\u0315\u0300\u05ae", "\u0301", "o" + strings.Repeat("\u0308\u0323", 20), "\u0344", "\u0f73",
	"Привет", "йод", "Հայերեն", "և", "مَرْحَبًا", "ﷺ", "שָׁלוֹם", "हिन्दी", "\u0958", "ภาษาไทย", "น้ำ", "தமிழ்", "\u0b95\u0bc6\u0bbe",
	"中文", "日本語のテキスト", "が", "か\u3099", "\uf900", "𠮷", "한국어", "\u1112\u1161\u11ab", "ㅋㅋ", "。", "「」",
	"😀", "👩‍👩‍👧", "👍🏽", "🇫🇷🇯🇵", "❤️", "1️⃣",
	"2024", "3.14", "1234567", "٣٤", "²", "²2", "$", "+=", "!?", ",", "--", "—", "``", "''", "“", "¿", "§", "▁", "Ġ", "##",
	"\t", "\n", "\r\n", "\n\n", "  ", "     ", "\u00a0", "\u3000", "\u2028", "x\u0085", "x\u200b", "x\u00ad", "x\x01", "x\x00y", "\ufffd", "x\ue000",
	"<s>", "<mask>", "[MASK]", "<end>", "<unk>", "COVID", "covid", "<ma",
}

func sampleTexts(count int) []string {
	r := rand.New(rand.NewPCG(1, 2))
	texts := append([]string{"", " ", strings.Repeat("é", 101)}, fragments...)
	for range count {
		var text strings.Builder
		for range 1 + r.IntN(12) {
			text.WriteString([]string{"", " ", " "}[r.IntN(3)] + fragments[r.IntN(len(fragments))])
		}
		texts = append(texts, text.String())
	}
	return texts
}

// sampleWords returns the fragments in the forms that normalizers give them, after a prefix.
func sampleWords(prefix string) []string {
	var words []string
	for _, f := range fragments {
		for _, form := range []string{f, norm.NFKC.String(f), norm.NFKD.String(f), norm.NFD.String(strings.ToLower(f))} {
			words = append(words, prefix+form)
		}
	}
	return words
}

// isRare picks the characters that the vocabularies leave out.
func isRare(r rune) bool { return r > 0x400 && r%7 == 0 }

// samplePieces returns the characters of words and some of their longer parts.
func samplePieces(words []string) []string {
	r := rand.New(rand.NewPCG(3, 4))
	pieces := map[string]bool{}
	for _, word := range words {
		letters := []rune(word)
		for i := range letters {
			pieces[string(letters[i])] = true
			pieces[string(letters[i:min(i+2+r.IntN(4), len(letters))])] = true
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(pieces)), func(p string) bool { return strings.ContainsFunc(p, isRare) })
}

type object = map[string]any

// ids numbers tokens as they come.
type ids map[string]int

func (v ids) add(tokens ...string) ids {
	for _, token := range tokens {
		if _, ok := v[token]; !ok {
			v[token] = len(v)
		}
	}
	return v
}

func byteNames() []string {
	names := make([]string, 256)
	for b := range names {
		names[b] = fmt.Sprintf("<0x%02X>", b)
	}
	return names
}

func sampleWordPiece() object {
	vocabulary := ids{}.add("<unk>", "<s>", "</s>")
	for _, piece := range samplePieces(sampleWords("")) {
		vocabulary.add(piece, "##"+piece)
	}
	return object{"type": "WordPiece", "vocab": vocabulary, "unk_token": "<unk>",
		"continuing_subword_prefix": "##", "max_input_chars_per_word": 100}
}

func sampleUnigram(byteFallback bool) object {
	r := rand.New(rand.NewPCG(5, 6))
	var vocabulary [][]any
	for _, piece := range slices.Concat([]string{"<unk>", "<s>", "</s>"}, byteNames(), samplePieces(sampleWords("▁"))) {
		vocabulary = append(vocabulary, []any{piece, -1 - r.IntN(9)}) // whole numbers make ties
	}
	return object{"type": "Unigram", "vocab": vocabulary, "unk_id": 0, "byte_fallback": byteFallback}
}

// sampleBPE merges random neighbors in each word. Settings are added to the model.
func sampleBPE(words []string, asPairs bool, settings object) object {
	r := rand.New(rand.NewPCG(7, 8))
	prefix, _ := settings["continuing_subword_prefix"].(string)
	suffix, _ := settings["end_of_word_suffix"].(string)
	vocabulary := ids{}.add("<unk>", "<s>", "</s>").add(byteNames()...)
	var merges []any
	for _, word := range words {
		var symbols []string
		for _, letter := range word {
			if s := string(letter); !isRare(letter) && letter != ' ' {
				vocabulary.add(s, prefix+s, s+suffix, prefix+s+suffix)
				symbols = append(symbols, prefix+s)
			}
		}
		if len(symbols) > 1 {
			symbols[0] = symbols[0][len(prefix):]
			symbols[len(symbols)-1] += suffix
		}
		for len(symbols) > 1 && r.IntN(8) > 0 {
			i := r.IntN(len(symbols) - 1)
			if asPairs {
				merges = append(merges, slices.Clone(symbols[i:i+2]))
			} else {
				merges = append(merges, symbols[i]+" "+symbols[i+1])
			}
			symbols = slices.Replace(symbols, i, i+2, symbols[i]+symbols[i+1][len(prefix):])
			vocabulary.add(symbols[i])
		}
	}
	model := object{"type": "BPE", "vocab": vocabulary, "merges": merges}
	maps.Copy(model, settings)
	return model
}

func byteLevelWords() []string {
	words := sampleWords(" ")
	for b := range 256 {
		words = append(words, string([]byte{byte(b)}))
	}
	for i, word := range words {
		var letters []rune
		for _, b := range []byte(word) {
			letters = append(letters, byteLetter(b))
		}
		words[i] = string(letters)
	}
	return words
}

// A sample is a tokenizer.json. Its parts are in JSON, and CHARSMAP stands for one.
type sample struct {
	name                               string
	model                              object
	normalizer, preTokenizer, postStep string
}

func (s sample) json(t testing.TB, charsmap []byte) string {
	var added []object
	for i, token := range []struct{ content, flags string }{
		{"<s>", ""}, {"[MASK]", ""}, {"<mask>", "lstrip"}, {"<end>", "rstrip"},
		{"COVID", "normalized"}, {"new", "normalized single_word"}, {"New York", "normalized lstrip"},
	} {
		entry := object{"id": i, "content": token.content}
		for _, flag := range []string{"lstrip", "rstrip", "normalized", "single_word", "special"} {
			entry[flag] = strings.Contains(token.flags, flag)
		}
		added = append(added, entry)
	}
	marshal := func(value any) string {
		data, err := json.Marshal(value)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	return fmt.Sprintf(`{"version": "1.0", "added_tokens": %s, "normalizer": %s, "pre_tokenizer": %s, "post_processor": %s, "model": %s}`,
		marshal(added), strings.ReplaceAll(s.normalizer, "CHARSMAP", marshal(charsmap)), s.preTokenizer, s.postStep, marshal(s.model))
}

// samples returns files laid out as well-known models' are, and others for the remaining options.
func samples() []sample {
	of := func(kind string, settings ...string) string {
		return "{" + strings.Join(append(settings, `"type": "`+kind+`"`), ", ") + "}"
	}
	sequence := func(field string, parts ...string) string {
		return of("Sequence", `"`+field+`": [`+strings.Join(parts, ", ")+"]")
	}
	normalizers := func(parts ...string) string { return sequence("normalizers", parts...) }
	preTokenizers := func(parts ...string) string { return sequence("pretokenizers", parts...) }
	replace := func(kind, pattern, content string) string {
		return of("Replace", fmt.Sprintf(`"pattern": {%q: %q}, "content": %q`, kind, pattern, content))
	}
	split := func(pattern string, how behavior, invert bool) string {
		return of("Split", fmt.Sprintf(`"pattern": {"Regex": %q}, "behavior": %q, "invert": %t`, pattern, how, invert))
	}
	bert := func(accents string, others bool) string {
		return of("BertNormalizer", fmt.Sprintf(
			`"clean_text": true, "handle_chinese_chars": %t, "strip_accents": %s, "lowercase": %[1]t`, others, accents))
	}
	byteLevel := func(prefix, trim, regex bool) string {
		return of("ByteLevel", fmt.Sprintf(`"add_prefix_space": %t, "trim_offsets": %t, "use_regex": %t`, prefix, trim, regex))
	}
	metaspace := func(settings string) string { return of("Metaspace", `"replacement": "▁"`, settings) }
	const ends, null = `"cls": ["<s>", 1], "sep": ["</s>", 2]`, "null"
	roberta := func(prefix bool) string {
		return of("RobertaProcessing", ends, fmt.Sprintf(`"trim_offsets": true, "add_prefix_space": %t`, prefix))
	}
	template := of("TemplateProcessing", `"pair": [], "single": [{"SpecialToken": {"id": "<s>", "type_id": 0}},
		{"Sequence": {"id": "A", "type_id": 1}}, {"SpecialToken": {"id": "</s>", "type_id": 2}}], "special_tokens": {
		"<s>": {"id": "<s>", "ids": [1], "tokens": ["<s>"]}, "</s>": {"id": "</s>", "ids": [2, 2], "tokens": ["</s>", "</s>"]}}`)
	charsmap := of("Precompiled", `"precompiled_charsmap": CHARSMAP`)
	strip := of("Strip", `"strip_left": true, "strip_right": true`)
	const llama3 = `(?i:'s|'t|'re|'ve|'m|'ll|'d)|[^\r\n\p{L}\p{N}]?\p{L}+|\p{N}{1,3}| ?[^\s\p{L}\p{N}]+[\r\n]*|\s*[\r\n]+` + spaceRule

	wordPiece, unigram := sampleWordPiece(), sampleUnigram(false)
	byteBPE := sampleBPE(byteLevelWords(), false, nil)
	all := []sample{
		{"BERT uncased", wordPiece, bert(null, true), of("BertPreTokenizer"), template},
		{"BERT cased", wordPiece, bert("false", false), of("BertPreTokenizer"), of("BertProcessing", ends)},
		{"GPT-2", byteBPE, null, byteLevel(false, true, true), byteLevel(true, false, true)},
		{"RoBERTa", byteBPE, null, byteLevel(false, true, true), roberta(false)},
		{"RoBERTa with a prefix space", byteBPE, null, byteLevel(true, true, true), roberta(true)},
		{"ModernBERT", sampleBPE(byteLevelWords(), true, nil), of("NFC"), byteLevel(false, true, true), template},
		{"Llama 3", sampleBPE(byteLevelWords(), true, object{"ignore_merges": true}), null,
			preTokenizers(split(llama3, isolated, false), byteLevel(false, true, false)),
			sequence("processors", byteLevel(true, true, true), template)},
		{"Llama 2", sampleBPE(sampleWords("▁"), false, object{"byte_fallback": true, "unk_token": "<unk>", "fuse_unk": true}),
			normalizers(of("Prepend", `"prepend": "▁"`), replace("String", " ", "▁")), null, template},
		{"XLM-R", unigram, charsmap, preTokenizers(of("WhitespaceSplit"), metaspace(`"add_prefix_space": true`)), template},
		{"DeBERTa-v3", unigram, normalizers(strip, charsmap, replace("Regex", " {2,}", " ")),
			preTokenizers(metaspace(`"prepend_scheme": "always", "split": true`)), template},
		{"ALBERT", unigram, normalizers(replace("String", "``", `"`), replace("String", "''", `"`),
			of("NFKD"), of("StripAccents"), of("Lowercase"), charsmap, replace("Regex", " {2,}", " ")),
			metaspace(`"add_prefix_space": true`), template},
		{"Unigram with bytes", sampleUnigram(true), of("NFKC"), metaspace(`"prepend_scheme": "first", "split": false`), null},
		{"no prefix", unigram, normalizers(strip, replace("Regex", `\s{2,}|[\n\r\t]`, " "), of("NFD")), metaspace(`"prepend_scheme": "never"`), null},
		{"BPE with affixes", sampleBPE(sampleWords(""), true, object{"unk_token": "<unk>", "continuing_subword_prefix": "##", "end_of_word_suffix": "</w>"}),
			of("NFKC"), preTokenizers(of("Whitespace"), of("Digits", `"individual_digits": true`)), null},
		{"BPE that fuses", sampleBPE(sampleWords(""), true, object{"unk_token": "<unk>", "fuse_unk": true}),
			null, preTokenizers(of("Digits", `"individual_digits": false`), split(`[\w]\d|\w+|\S`, removed, true)), null},
	}
	for i, how := range []behavior{removed, isolated, contiguous, mergedWithPrevious, mergedWithNext} {
		all = append(all, sample{string(how), unigram, null,
			preTokenizers(of("Punctuation", fmt.Sprintf(`"behavior": %q`, how)), split(`[\sa\u00e9]`, how, i%2 == 1)), null})
	}
	return all
}

func TestOffsetsAreInOrderAndOnCharacters(t *testing.T) {
	texts := sampleTexts(50)
	for _, s := range samples() {
		tokenizer := load(t, s.json(t, nil))
		for _, text := range texts {
			var last Token
			for _, token := range tokenizer.Encode(nil, text) {
				if token.End < last.Start || token.Word < last.Word || !utf8.ValidString(text[token.Start:token.End]) {
					t.Fatalf("%s: %q: %v follows %v", s.name, text, token, last)
				}
				last = token
			}
		}
	}
}

func TestALongWordTakesLittleMemory(t *testing.T) {
	word := strings.Repeat("aaaacafé", 1<<17/9)
	for _, s := range samples()[:11] {
		tokenizer := load(t, s.json(t, nil))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		tokenizer.Encode(nil, word)
		runtime.ReadMemStats(&after)
		if each := int(after.TotalAlloc-before.TotalAlloc) / len(word); each > 140 {
			t.Errorf("%s allocates %d bytes for each of the text's", s.name, each)
		}
	}
}

// BenchmarkEncode shows that speed does not fall with the length of a word.
func BenchmarkEncode(b *testing.B) {
	charsmap := sentencePieceCharsmap(b)
	for _, s := range samples()[:11] {
		tokenizer := load(b, s.json(b, charsmap))
		for _, input := range [][2]string{
			{"sentence", "The quick New York café is unbelievably new, and they're 2024's best."},
			{"megabyte word", strings.Repeat("aaaacafé", 1<<20/9)},
			{"megabyte of marks", strings.Repeat("\u0308\u0323", 1<<20/4)},
			{"megabyte of spaces", strings.Repeat(" ", 1<<20)},
		} {
			b.Run(s.name+"/"+input[0], func(b *testing.B) {
				b.SetBytes(int64(len(input[1])))
				var tokens []Token
				for b.Loop() {
					tokens = tokenizer.Encode(tokens[:0], input[1])
				}
			})
		}
	}
}
