package word2vec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
)

func TestExpressions(t *testing.T) {
	for expression, want := range map[string]string{
		"ram - bull + cow":    "[{ram 1} {bull -1} {cow 1}]",
		"ram-bull+cow":        "[{ram 1} {bull -1} {cow 1}]",
		"ram -hay-rick":       "[{ram 1} {hay-rick -1}]",
		"- 0.5 * ram 2*ewe 2": "[{ram -0.5} {ewe 2} {2 1}]",
		" - ":                 "[{- 1}]",
		"ram - -":             "[{ram 1} {- -1}]",
		"ram-bull":            `"ram-bull" is not in the vocabulary; to subtract, put a space before the -`,
		"ram +":               `a word must follow the last + in "ram +"`,
		"ram * 2":             `in "ram * 2", * must stand between a number and a word`,
		"":                    "the query is empty",
	} {
		terms, err := herd().parse(expression)
		if got := fmt.Sprint(terms); err == nil && got != want || err != nil && err.Error() != want {
			t.Errorf("%q: got %s, %v; want %s", expression, got, err, want)
		}
	}
	for _, expression := range []string{"0*ram", "NaN*ram", "inf*ram"} {
		_, err := herd().Neighbours(expression, 1)
		wantError(t, err, "finite weights")
	}
}

func TestNeighboursAreTheTopOfASort(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	words, vectors := make([]string, 700), make([][]float32, 700)
	for i := range words {
		words[i] = fmt.Sprint("w", i)
		for range 21 {
			vectors[i] = append(vectors[i], float32(r.NormFloat64())*float32(1+i%5))
		}
	}
	m := must(New(words, vectors))
	for _, n := range []int{0, 1, 7, 300, 9000} {
		var want []float64
		for _, vector := range vectors[1:] {
			want = append(want, Cosine(vectors[0], vector))
		}
		slices.SortFunc(want, func(a, b float64) int { return cmp.Compare(b, a) })
		if !slices.EqualFunc(must(m.Neighbours("w0", n)), want[:min(n, len(want))], func(got Neighbour, want float64) bool {
			return math.Abs(float64(got.Cosine)-want) < 1e-5 && math.Abs(must(m.Similarity("w0", got.Word))-want) < 1e-5
		}) {
			t.Errorf("other %d neighbours", n)
		}
	}
}

func TestAccuracy(t *testing.T) {
	sections := must(ReadAnalogies(writeFile(t, ": one\nBULL cow ram Ewe\nbull cow ram żubr\n\n: two\nbull cow ram emu\n")))
	for limit, want := range map[int]string{0: "[{2 2 1} {1 0 0}]", 4: "[{2 1 1} {1 0 0}]"} {
		if got := fmt.Sprint(must(herd().Accuracy(t.Context(), sections, limit))); got != want {
			t.Errorf("limit %d: got %s, want %s", limit, got, want)
		}
	}
	_, err := ReadAnalogies(writeFile(t, ": one\na b c\n"))
	wantError(t, err, "f:2: an analogy has 4 words, not 3")
}

func TestServe(t *testing.T) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- herd().Serve(ctx, listener) }()

	large := strings.Repeat("a", maxRequestBytes)
	for _, c := range []struct{ method, target, body, host, want string }{
		{"GET", "/", "", "", `200 {"size":4,"words":8}`},
		{"GET", "/similarity?a=ram&b=bull", "", "localhost", `200 {"a":"ram","b":"bull","cosine":0.64}`},
		{"GET", "/vector?word=%C5%BCubr", "", "", `200 {"vector":[3,3,0,0.5],"word":"żubr"}`},
		{"GET", "/vector?word=z%CC%87ubr", "", "", `200 {"vector":[3,3,0,0.5]`},
		{"GET", "/neighbours?n=1&q=ram-bull%2Bcow", "", "", `200 {"neighbours":[{"word":"ewe","cosine":1`},
		{"POST", "/neighbours", "q=ram+-+bull+cow&n=1", "", `200 {"neighbours":[{"word":"ewe"`},
		{"GET", "/neighbours?q=%3Cb%3E", "", "", `404 {"error":"\"\u003cb\u003e\" is not in the vocabulary"}`},
		{"GET", "/neighbours?q=ram&n=1001", "", "", `400 {"error":"n must be from 1 to 1000"}`},
		{"GET", "/similarity?a=ram", "", "", `400 {"error":"/similarity needs the parameter b`},
		{"GET", "/similarity?a=%zz", "", "", "400"},
		{"GET", "/other", "", "", "404"},
		{"DELETE", "/", "", "", "405"},
		{"GET", "/", "", "site.example", "403"},
		{"POST", "/neighbours", "q=" + large, "", "413"},
		{"GET", "/neighbours?q=" + large, "", "", "414"},
		{"GET", "/neighbours?q=" + large + large + large, "", "", "431"},
	} {
		request := must(http.NewRequest(c.method, "http://"+listener.Addr().String()+c.target, strings.NewReader(c.body)))
		request.Host = c.host
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		response := must(http.DefaultClient.Do(request))
		got := fmt.Sprintf("%d %s", response.StatusCode, must(io.ReadAll(response.Body)))
		if response.Body.Close(); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s %.50s: got %s, want %s", c.method, c.target, got, c.want)
		}
	}
	stop()
	if err := <-served; err != nil {
		t.Error(err)
	}
}

// An openListener only claims an address; it has no socket.
type openListener struct{ net.Listener }

func (openListener) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero, Port: 80} }
func (openListener) Close() error   { return nil }

func TestServeRefusesOtherAddresses(t *testing.T) {
	wantError(t, herd().Serve(t.Context(), openListener{}), "0.0.0.0:80 is not a loopback address")
}
