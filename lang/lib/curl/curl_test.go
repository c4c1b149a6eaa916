package curl

import (
	"compress/gzip"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

// Every server here is the test's own, and no variable may put a proxy before it.
func TestMain(m *testing.M) {
	for _, name := range []string{"http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"} {
		_ = os.Unsetenv(name)
	}
	m.Run()
}

func site() http.Handler {
	mux := http.NewServeMux()
	// It shows the method, the body, and the headers that are named by h.
	mux.HandleFunc("/echo", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s [%s]", r.Method, body)
		r.Header["Host"], r.Header["Query"], r.Header["Proto"] = []string{r.Host}, []string{r.URL.RawQuery}, []string{r.Proto}
		if r.TLS != nil {
			r.Header.Set("Certificates", strconv.Itoa(len(r.TLS.PeerCertificates)))
		}
		for _, name := range r.URL.Query()["h"] {
			fmt.Fprint(w, " ", r.Header.Values(name))
		}
	})
	mux.HandleFunc("/go", func(w http.ResponseWriter, r *http.Request) {
		code, _ := strconv.Atoi(r.URL.Query().Get("code"))
		_, to, _ := strings.Cut(r.URL.RawQuery, "to=")
		w.Header().Set("Location", to)
		w.WriteHeader(max(code, http.StatusFound))
	})
	mux.Handle("/loop", http.RedirectHandler("/loop", http.StatusFound))
	mux.HandleFunc("/cookies", func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Set-Cookie"] = r.URL.Query()["c"]
	})
	mux.HandleFunc("/page", func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Date"] = nil
		http.ServeContent(w, r, "page.txt", time.Unix(1000, 0), strings.NewReader("one page"))
	})
	mux.HandleFunc("/long", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, strings.Repeat("日", 50000)) })
	mux.HandleFunc("/packed", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packed := gzip.NewWriter(w)
		fmt.Fprint(packed, "asked for ", r.Header.Get("Accept-Encoding"))
		_ = packed.Close()
	})
	mux.HandleFunc("/cut", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "100")
		fmt.Fprint(w, "half")
	})
	mux.HandleFunc("/silent", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	mux.HandleFunc("/stall", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, "half")
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	return mux
}

// proxy answers plain requests itself, and tunnels only to the secure site.
func proxy(secure string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodConnect || r.Host != secure {
			fmt.Fprintf(w, "proxied %s [%s]", r.URL.Path, r.Header.Get("Proxy-Authorization"))
			return
		}
		far, err := net.Dial("tcp", secure)
		if err != nil {
			return
		}
		defer far.Close()
		near, _, _ := w.(http.Hijacker).Hijack()
		defer near.Close()
		fmt.Fprint(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}
}

func serve(t *testing.T, handler http.Handler) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func write(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return filepath.ToSlash(path)
}

// TestScripts puts its servers in the place of $SITE and the like.
func TestScripts(t *testing.T) {
	secure := httptest.NewUnstartedServer(site())
	secure.EnableHTTP2, secure.Config.ErrorLog = true, log.New(io.Discard, "", 0)
	secure.TLS = &tls.Config{ClientAuth: tls.RequestClientCert, MaxVersion: tls.VersionTLS12, NextProtos: []string{"h2", "http/1.1"}}
	secure.StartTLS()
	t.Cleanup(secure.Close)
	key, err := x509.MarshalPKCS8PrivateKey(secure.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	pin, folder := sha256.Sum256(secure.Certificate().RawSubjectPublicKeyInfo), t.TempDir()
	places := []string{
		"$SITE", serve(t, site()).URL, "$OTHER", serve(t, site()).URL, "$SECURE", secure.URL,
		"$PROXY", serve(t, proxy(secure.Listener.Addr().String())).URL,
		"$CERTIFICATE", write(t, filepath.Join(folder, "site.pem"), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw})),
		"$KEY", write(t, filepath.Join(folder, "site.key"), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})),
		"$FOLDER", filepath.ToSlash(folder), "$PIN", base64.StdEncoding.EncodeToString(pin[:]),
	}
	gone := serve(t, site())
	gone.Close()
	cases, err := os.ReadFile("testdata/curl.txt")
	if err != nil {
		t.Fatal(err)
	}
	filled := strings.NewReplacer(append(places, "$GONE", gone.URL)...).Replace(string(cases))
	scripttest.Run(t, write(t, filepath.Join(t.TempDir(), "curl.txt"), []byte(filled)), Library())
}

func run(ctx context.Context, source string, args ...string) (string, error) {
	var out strings.Builder
	program, err := lang.Compile("test.atn", source, Library())
	if err == nil {
		err = program.Run(ctx, lang.Config{Args: args, Stdout: &out, Stderr: &out})
	}
	return out.String(), err
}

func TestCancellingLeavesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	server := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.AfterFunc(20*time.Millisecond, cancel)
		site().ServeHTTP(w, r)
	}))
	folder := t.TempDir()
	_, err := run(ctx, `curl c; try { c.url(_args[0], _args[1]); } catch {}`, server.URL+"/stall", filepath.Join(folder, "page"))
	if left, _ := os.ReadDir(folder); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}

func TestOtherThreadsRunMeanwhile(t *testing.T) {
	meeting := make(chan struct{})
	server := serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		select {
		case meeting <- struct{}{}:
		case <-meeting:
		case <-r.Context().Done():
		}
	}))
	if _, err := run(t.Context(), `curl c; c.options("CURLOPT_TIMEOUT", 30);
		thread load() { c.url(_args[0]); } load(); load();`, server.URL); err != nil {
		t.Error(err)
	}
}

func TestVerboseHidesThePassword(t *testing.T) {
	got, err := run(t.Context(), `curl c; c.options("CURLOPT_VERBOSE", 1); c.password("a", "b"); c.url(_args[0]);`, serve(t, site()).URL+"/page")
	if err != nil || !strings.Contains(got, "> User-Agent: Athanor\n") || !strings.Contains(got, "< HTTP/1.1 200 OK\n") || strings.Contains(got, "Basic") {
		t.Errorf("got %v and\n%s", err, got)
	}
}

func TestUnixSocket(t *testing.T) {
	t.Chdir(t.TempDir())
	listener, err := net.Listen("unix", "site")
	if err != nil {
		t.Skip(err)
	}
	defer listener.Close()
	go func() { _ = http.Serve(listener, site()) }()
	got, err := run(t.Context(), `curl c; c.options("CURLOPT_UNIX_SOCKET_PATH", "site"); print(c.url(_args[0]));`, serve(t, http.NotFoundHandler()).URL+"/page")
	if got != "one page" {
		t.Errorf("got %q, %v", got, err)
	}
}
