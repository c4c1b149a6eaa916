package hangul

import "testing"

func TestCombineUndoesSplit(t *testing.T) {
	for r := rune(firstSyllable); isSyllable(r); r++ {
		s := "e\u0301" + string(r) + "아"
		if got := Combine(Split(s)); got != s {
			t.Fatalf("%q comes back as %q", s, got)
		}
	}
}

func TestCombineKeyboardLetters(t *testing.T) {
	if got := Combine("ㅎㅏㄴㄱㅡㄹ ㄴㅏㄹㅏ"); got != "한글 나라" {
		t.Error(got)
	}
}

func TestRomanize(t *testing.T) {
	for word, want := range map[string]string{
		"서울 2호선": "seoul 2hoseon", "한국어": "hangugeo", "백마": "baengma", "종로": "jongno", "신라": "silla",
		"별내": "byeollae", "왕십리": "wangsimni", "같이": "gachi", "해돋이": "haedoji", "좋고": "joko",
		"벚꽃": "beotkkot", "설악": "seorak", "읽어": "ilgeo", "많다": "manta", "묵호": "mukho", "강아지": "gangaji",
	} {
		if got := Romanize(word); got != want {
			t.Errorf("Romanize(%s) = %s, want %s", word, got, want)
		}
	}
}
