package curl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"
)

func (s *settings) target() (*url.URL, error) {
	if s.address == "" {
		return nil, errors.New("there is no address to load; set CURLOPT_URL, or call url")
	}
	u, err := parseAddress(s.address, "http", "http", "https")
	if err != nil {
		return nil, fmt.Errorf("the URL: %w", err)
	}
	if s.port != 0 {
		setPort(u, s.port)
	}
	// Go escapes a path, but sends a query as it is.
	var query []byte
	for _, b := range []byte(u.RawQuery) {
		if b <= ' ' || b > '~' {
			query = fmt.Appendf(query, "%%%02X", b)
		} else {
			query = append(query, b)
		}
	}
	u.RawQuery = string(query)
	return u, nil
}

func (s *settings) request(ctx context.Context, target *url.URL) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, cmp.Or(s.customMethod, s.method), target.String(), nil)
	if err != nil {
		return nil, err
	}
	request.Close = s.closeConnection
	s.addHeaders(request)
	return request, s.addBody(request)
}

func (s *settings) addHeaders(request *http.Request) {
	set := func(name, prefix, value string) {
		if value != "" {
			request.Header.Set(name, prefix+value)
		}
	}
	set("User-Agent", "", cmp.Or(s.agent, "Athanor"))
	set("Accept", "", "*/*")
	set("Referer", "", s.referer)
	set("Cookie", "", s.cookie)
	set("Range", "bytes=", s.byteRange)
	if s.login != (login{}) {
		request.SetBasicAuth(s.login.user, s.login.password)
	}
	set("Authorization", "Bearer ", s.token)
	if s.condition != 0 {
		set([]string{1: "If-Modified-Since", 2: "If-Unmodified-Since"}[s.condition], "", time.Unix(s.conditionTime, 0).UTC().Format(http.TimeFormat))
	}
	if s.method == http.MethodPost {
		set("Content-Type", "", "application/x-www-form-urlencoded")
	}

	// The script's own headers replace these, and one with no value only removes.
	for _, line := range s.headers {
		name, _, _ := splitHeader(line)
		request.Header[name] = nil
	}
	for _, line := range s.headers {
		if name, value, _ := splitHeader(line); name == "Host" {
			request.Host = value
		} else if value != "" {
			request.Header.Add(name, value)
		}
	}
}

func (s *settings) addBody(request *http.Request) (err error) {
	switch {
	case s.method != http.MethodPost && s.method != http.MethodPut:
		return nil
	case s.upload != "" && (s.method == http.MethodPut || s.body == ""):
		info, err := os.Stat(s.upload)
		if err != nil {
			return fmt.Errorf("CURLOPT_READDATA: %w", err)
		} else if !info.Mode().IsRegular() {
			return fmt.Errorf("CURLOPT_READDATA: %s is not a file", s.upload)
		} else if s.uploadSize != nil && *s.uploadSize != info.Size() {
			return fmt.Errorf("CURLOPT_INFILESIZE is %d, but %s has %d bytes", *s.uploadSize, s.upload, info.Size())
		}
		request.ContentLength = info.Size()
		request.GetBody = func() (io.ReadCloser, error) { return os.Open(s.upload) }
	default:
		body := s.body
		if s.bodySize != nil && *s.bodySize > int64(len(body)) {
			return fmt.Errorf("CURLOPT_POSTFIELDSIZE is %d, but the body has %d bytes", *s.bodySize, len(body))
		} else if s.bodySize != nil {
			body = body[:*s.bodySize]
		}
		request.ContentLength = int64(len(body))
		request.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(body)), nil }
	}
	if request.ContentLength > 0 {
		request.Body, err = request.GetBody()
	}
	return err
}

// redirect decides whether to make the next request, and what that may carry.
func (s *settings) redirect(next *http.Request, earlier []*http.Request) error {
	if !s.follow {
		return http.ErrUseLastResponse
	} else if s.maxRedirects >= 0 && int64(len(earlier)) > s.maxRedirects {
		return fmt.Errorf("there are more than %d redirects (CURLOPT_MAXREDIRS)", s.maxRedirects)
	}
	first, last := earlier[0], earlier[len(earlier)-1]
	restore := func(name string) {
		if delete(next.Header, name); first.Header[name] != nil {
			next.Header[name] = first.Header[name]
		}
	}
	if restore("Referer"); s.autoReferer && (last.URL.Scheme == "http" || next.URL.Scheme == "https") {
		from := *last.URL
		from.User, from.Fragment = nil, ""
		next.Header.Set("Referer", from.String())
	}
	// Go would let secrets go to another port, protocol or subdomain.
	if s.trustRedirects {
		restore("Authorization")
	} else if next.URL.Scheme != first.URL.Scheme || next.URL.Host != first.URL.Host {
		next.Header.Del("Authorization")
		next.Header.Del("Cookie")
	}
	return nil
}
