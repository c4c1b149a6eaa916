package word2vec

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"runtime"
	"strconv"
	"time"
)

// The limits of the server.
const (
	maxRequestBytes = 8 << 10 // for the headers, the URL and the body, each
	maxNeighbours   = 1000
	requestTime     = 10 * time.Second
)

// Serve answers queries over HTTP until the context ends. It has no passwords, so
// it refuses a listener that is not on loopback. The routes take GET, or POST
// with a form, and answer in JSON:
//
//	/similarity?a=WORD&b=WORD         {"a": …, "b": …, "cosine": …}
//	/neighbours?q=EXPRESSION[&n=10]   {"query": …, "neighbours": [{"word": …, "cosine": …}]}
//	/vector?word=WORD                 {"word": …, "vector": […]}
//	/                                 {"words": …, "size": …}
func (m *Model) Serve(ctx context.Context, listener net.Listener) error {
	if !isLoopback(listener.Addr().String()) {
		return errors.Join(fmt.Errorf("%s is not a loopback address", listener.Addr()), listener.Close())
	}
	server := &http.Server{
		Handler:        &handler{m, make(chan struct{}, runtime.GOMAXPROCS(0))},
		MaxHeaderBytes: maxRequestBytes,
		ReadTimeout:    requestTime,
		WriteTimeout:   2 * requestTime,
		IdleTimeout:    time.Minute,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}

func isLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	return host == "localhost" || net.ParseIP(host).IsLoopback()
}

type handler struct {
	model *Model
	busy  chan struct{} // a place for each search that may run
}

// A refusal is an error with its HTTP status.
type refusal struct {
	status int
	error
}

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Errorf(format, args...)}
}

type object = map[string]any

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxRequestBytes)
	answer, err := h.answer(r)
	status := http.StatusOK
	if err != nil {
		answer, status = object{"error": err.Error()}, http.StatusBadRequest
		if refused, ok := errors.AsType[refusal](err); ok {
			status = refused.status
		} else if errors.Is(err, ErrUnknownWord) {
			status = http.StatusNotFound
		}
	}
	w.Header().Set("Allow", "GET, POST")
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(answer) // it fails only if the client has gone
}

func checkRequest(r *http.Request) error {
	switch {
	case !isLoopback(r.Host): // a web page could otherwise point its own name at us
		return refuse(http.StatusForbidden, "ask for localhost or a loopback address")
	case r.Method != http.MethodGet && r.Method != http.MethodPost:
		return refuse(http.StatusMethodNotAllowed, "use GET or POST")
	case len(r.RequestURI) > maxRequestBytes:
		return refuse(http.StatusRequestURITooLong, "the URL is longer than %d bytes", maxRequestBytes)
	}
	err := r.ParseForm()
	if r.ContentLength > maxRequestBytes || errors.As(err, new(*http.MaxBytesError)) {
		return refuse(http.StatusRequestEntityTooLarge, "the body is longer than %d bytes", maxRequestBytes)
	}
	return err
}

func (h *handler) answer(r *http.Request) (object, error) {
	if err := checkRequest(r); err != nil {
		return nil, err
	}
	needs := map[string][]string{"/similarity": {"a", "b"}, "/vector": {"word"}, "/neighbours": {"q"}, "/neighbors": {"q"}}
	for _, name := range needs[r.URL.Path] {
		if r.Form.Get(name) == "" {
			return nil, fmt.Errorf("%s needs the parameter %s, in the URL or in a form", r.URL.Path, name)
		}
	}
	switch m, get := h.model, r.Form.Get; r.URL.Path {
	case "/":
		return object{"words": len(m.words), "size": m.size}, nil
	case "/similarity":
		cosine, err := m.Similarity(get("a"), get("b"))
		return object{"a": get("a"), "b": get("b"), "cosine": float32(cosine)}, err
	case "/vector":
		vector, err := m.Vector(get("word"))
		return object{"word": get("word"), "vector": vector}, err
	case "/neighbours", "/neighbors":
		n, err := strconv.Atoi(cmp.Or(get("n"), "10"))
		if err != nil || n < 1 || n > maxNeighbours {
			return nil, fmt.Errorf("n must be from 1 to %d", maxNeighbours)
		}
		neighbours, err := h.search(r.Context(), get("q"), n)
		return object{"query": get("q"), "neighbours": neighbours}, err
	}
	return nil, refuse(http.StatusNotFound, "the routes are /similarity, /neighbours and /vector")
}

func (h *handler) search(ctx context.Context, expression string, n int) ([]Neighbour, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	select {
	case h.busy <- struct{}{}:
		defer func() { <-h.busy }()
		return h.model.Neighbours(expression, n)
	case <-ctx.Done():
		return nil, refuse(http.StatusServiceUnavailable, "the server is too busy; try again")
	}
}
