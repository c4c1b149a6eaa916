package textfile

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/compress"
)

func encoded(t *testing.T, text, encoding string) string {
	t.Helper()
	page, err := lookUp(encoding)
	if err == nil {
		text, err = page.NewEncoder().String(text)
	}
	if err != nil {
		t.Fatal(encoding, err)
	}
	return text
}

func packed(t *testing.T, text, name string) string {
	t.Helper()
	var b bytes.Buffer
	w, err := compress.NewWriter(&b, name)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal(name, err)
	}
	return b.String()
}

func decodeAll(file, encoding string) (text, notices string, err error) {
	o := Options{Encoding: encoding, Warn: func(message string) { notices += message }}
	data, err := io.ReadAll(o.NewReader(bytes.NewReader([]byte(file)), "in"))
	return string(data), notices, err
}

func TestCodePagesAreGuessedAndAnnounced(t *testing.T) {
	for encoding, texts := range map[string][]string{
		"windows-1252": {
			"café", "I didn’t say “no” – yet…", "3 × 4 m² for £5 or ½ €", "Zoë’s naïve piñata in São Paulo, Århus and Köln",
			"„Das ist zu groß“, sagte Jürgen.", "À côté, l’élève a déjà mangé.", "¿Qué pasó mañana?", "Così è, però più giù.", "Blåbær på øya", "ÉLÈVE CRÉÉE",
		},
		"windows-1250": {"Děti si večer hrály na dvoře u řeky.", "Wczoraj padał śnieg, więc zostałem.", "Az őszi erdő gyönyörű és hűvös."},
		"iso-8859-2":   {"Wczoraj padał śnieg, a oni są już w środku."},
		"windows-1254": {"Dışarıda yağmur yağıyor, çocuklar içeride."},
		"macintosh":    {"Le café est fermé à midi."},
		"cp850":        {"Die Tür ist größer, für Bären."},
		"windows-1251": {"Вчера шёл дождь.", "The word кошка means cat.", "ОСТОРОЖНО, ДВЕРИ ЗАКРЫВАЮТСЯ"},
		"koi8-r":       {"Вчера весь день шёл дождь."},
		"ibm866":       {"Вчера весь день шёл дождь."},
		"windows-1253": {"Χθες έβρεχε όλη την ημέρα στην πόλη."},
		"windows-1255": {"אתמול ירד גשם כל היום בעיר."},
		"windows-1256": {"هطل المطر طوال اليوم في المدينة."},
		"windows-874":  {"เมื่อวานฝนตกทั้งวัน"},
		"gb18030":      {"昨天下了一整天的雨。"},
		"big5":         {"昨天下了一整天的雨。"},
		"shift_jis":    {"昨日は一日中雨が降りました。"},
		"euc-jp":       {"昨日は一日中雨が降りました。"},
		"euc-kr":       {"어제는 하루 종일 비가 왔습니다."},
	} {
		for _, text := range texts {
			for line, want := range map[int]string{1: text + "\n", 9001: strings.Repeat("Plain words.\n", 9000) + strings.Repeat(text+"\n", 200)} {
				file := encoded(t, want, encoding)
				got, notices, err := decodeAll(file, "")
				if got != want || err != nil || !strings.HasPrefix(notices, fmt.Sprintf("in:%d: the text is not UTF-8; guessing", line)) {
					t.Errorf("%s in %s from line %d: got %q, %v", text, encoding, line, notices, err)
				}
				if got, notices, err := decodeAll(file, encoding); got != want || notices != "" || err != nil {
					t.Errorf("%s named as %s: got %q, %v", text, encoding, notices, err)
				}
			}
		}
	}
}

func TestNamedDeclaredAndMixedEncodings(t *testing.T) {
	for _, c := range []struct{ file, encoding, text, message string }{
		{"\xE8", "ISO_8859-2", "č", ""},
		{"\xE8", "latin-1", "è", ""},
		{utf8Mark + "è", "latin-1", "è", ""},
		{"è", "cp1252", "Ã¨", "in: this looks like UTF-8"},
		{"a\n\xE8 ", "utf8", "a\n", "in:2: byte 0xE8 is not valid UTF-8"},
		{"a\n\x82 ", "sjis", "a\n", "in:2: this line is not valid shift_jis"},
		{"a", "klingon", "", `in:1: the encoding "klingon" is unknown`},
		{"é\nZo\xEB é", "", "é\nZoë é", "in:2: byte 0xEB is not valid UTF-8, unlike"},
		{"<?xml encoding='koi8-r'?>\xC1", "", "<?xml encoding='koi8-r'?>а", ""},
		{"<meta charset=latin2>\xE8 ", "", "<meta charset=latin2>č ", ""},
		{"<meta charset=latin2>č", "", "<meta charset=latin2>č", ""},
		{"\xFF\xD8\xFF\xE0\x00\x10JFIF", "cp1252", "", "in:1: this is a binary file"},
	} {
		text, message, err := decodeAll(c.file, c.encoding)
		if err != nil {
			message = err.Error()
		}
		if text != c.text || !strings.HasPrefix(message, c.message) || c.message == "" && message != "" {
			t.Errorf("%q as %q: got %q, %q", c.file, c.encoding, text, message)
		}
	}
}
