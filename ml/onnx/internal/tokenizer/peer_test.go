package tokenizer

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

// An encoding is what testdata/peer.js prints for a text. Offsets count characters.
type encoding struct {
	IDs, Types []int32
	Offsets    [][2]int
	Words      []int // special tokens have 0
}

func (e *encoding) add(id, kind int32, start, end, word int) {
	e.IDs, e.Types = append(e.IDs, id), append(e.Types, kind)
	e.Offsets, e.Words = append(e.Offsets, [2]int{start, end}), append(e.Words, word)
}

func encodeAsPeer(tokenizer *Tokenizer, text string) encoding {
	e := encoding{[]int32{}, []int32{}, [][2]int{}, []int{}}
	template := tokenizer.Template()
	for _, s := range template.Before {
		e.add(s.ID, s.Type, 0, 0, 0)
	}
	for _, t := range tokenizer.Encode(nil, text) {
		e.add(t.ID, template.Type, utf8.RuneCountInString(text[:t.Start]), utf8.RuneCountInString(text[:t.End]), t.Word)
	}
	for _, s := range template.After {
		e.add(s.ID, s.Type, 0, 0, 0)
	}
	return e
}

func askPeer(t *testing.T, path string, texts []string) []encoding {
	folder := os.Getenv("ATHANOR_TOKENIZERS")
	if _, err := exec.LookPath("node"); err != nil || folder == "" {
		t.Skip("needs node, and ATHANOR_TOKENIZERS to name the folder of npm's package tokenizers")
	}
	input, err := json.Marshal(texts)
	if err != nil {
		t.Fatal(err)
	}
	peer := exec.Command("node", "testdata/peer.js", folder, path)
	peer.Stdin, peer.Stderr = bytes.NewReader(input), t.Output()
	output, err := peer.Output()
	if err != nil {
		t.Fatal(err)
	}
	var encodings []encoding
	if err := json.Unmarshal(output, &encodings); err != nil || len(encodings) != len(texts) {
		t.Fatalf("%d answers for %d texts: %v", len(encodings), len(texts), err)
	}
	return encodings
}

// sentencePieceCharsmap returns the default table, which XLM-R and its kin have too.
func sentencePieceCharsmap(t testing.TB) []byte {
	if _, err := exec.LookPath("spm_train"); err != nil {
		t.Skip("needs SentencePiece's spm_train")
	}
	input := write(t, "some text\n")
	prefix := filepath.Join(filepath.Dir(input), "letters")
	if out, err := exec.Command("spm_train", "--input="+input, "--model_prefix="+prefix, "--model_type=char").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	model, err := os.ReadFile(prefix + ".model")
	if err != nil {
		t.Fatal(err)
	}
	// In the protocol buffer, the table's name is followed by field 2: a length and the table.
	_, field, found := bytes.Cut(model, []byte("nmt_nfkc\x12"))
	if !found {
		t.Fatal("the model has no charsmap")
	}
	size, n := binary.Uvarint(field)
	return field[n:][:size]
}

func TestAgreesWithHuggingFace(t *testing.T) {
	texts := sampleTexts(500)
	for _, s := range samples() {
		t.Run(s.name, func(t *testing.T) {
			var charsmap []byte
			if strings.Contains(s.normalizer, "CHARSMAP") {
				charsmap = sentencePieceCharsmap(t)
			}
			compareWithPeer(t, write(t, s.json(t, charsmap)), texts)
		})
	}
}

func compareWithPeer(t *testing.T, path string, texts []string) {
	encodings := askPeer(t, path, texts)
	tokenizer, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	failures := 0
	for i, want := range encodings {
		if got := encodeAsPeer(tokenizer, texts[i]); !reflect.DeepEqual(got, want) {
			if failures++; failures <= 2 {
				t.Errorf("%+q:\n got %v\nwant %v", texts[i], got, want)
			}
		}
	}
	if failures > 0 {
		t.Errorf("%d of %d texts differ", failures, len(texts))
	}
}
