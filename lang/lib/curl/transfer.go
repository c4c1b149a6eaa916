package curl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/filelib"
	"github.com/athanor-nlp/athanor/lang/lib/internal/callback"
)

// A transfer is one request, with its redirects. Other threads, and callbacks,
// may use the client while it is under way.
type transfer struct {
	settings
	t      *lang.Thread
	client *client
	file   *atomicfile.File // or nil

	body  io.Reader
	size  int64        // of the page so far
	moved atomic.Int64 // bytes, in both directions
}

var (
	errTimeout = errors.New("timed out")
	errSlow    = errors.New("the transfer is slower than CURLOPT_LOW_SPEED_LIMIT")
	errLarge   = errors.New("the page is larger than CURLOPT_MAXFILESIZE")
)

func execute(c *lang.Call, file []lang.Value) (lang.Value, error) {
	client := clientOf(c)
	client.status, client.header = 0, nil
	x := &transfer{settings: client.settings, t: c.Thread, client: client}
	target, err := x.target()
	if err != nil {
		return lang.Null(), err
	}
	filelib.Files(c.Thread).Flush() // the script may have written what it uploads
	if len(file) > 0 {
		if x.file, err = atomicfile.Create(file[0].String()); err != nil {
			return lang.Null(), err
		}
		defer x.file.Discard()
	}
	ctx, stop := context.WithCancelCause(c.Context())
	defer stop(nil)
	if x.timeout > 0 {
		defer time.AfterFunc(x.timeout, func() { stop(errTimeout) }).Stop()
	}
	if x.slowSpeed > 0 && x.slowTime > 0 {
		go x.watchSpeed(ctx, stop)
	}
	page, err := x.run(ctx, target)
	if err != nil {
		return lang.Null(), fmt.Errorf("%s: %w", target.Redacted(), cmp.Or(context.Cause(ctx), plain(err)))
	}
	return lang.String(page), nil
}

// plain drops what an error repeats of the request.
func plain(err error) error {
	if e, ok := errors.AsType[net.Error](err); ok && e.Timeout() {
		return errTimeout
	}
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the server closed the connection before the end of its answer")
	}
	return err
}

func (x *transfer) watchSpeed(ctx context.Context, stop context.CancelCauseFunc) {
	for before := int64(0); ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(x.slowTime):
		}
		now := x.moved.Load()
		if float64(now-before) < float64(x.slowSpeed)*x.slowTime.Seconds() {
			stop(errSlow)
		}
		before = now
	}
}

func (x *transfer) run(ctx context.Context, target *url.URL) (string, error) {
	response, err := x.ask(ctx, target)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	x.client.status, x.client.header, x.body = response.StatusCode, response.Header, response.Body
	headers := x.report(response)

	// Unless the script says otherwise, no page about an error or a move takes a file's place.
	failed := x.file != nil && response.StatusCode >= 300
	if x.failOnError != nil {
		failed = *x.failOnError && response.StatusCode >= 400
	}
	switch {
	case response.StatusCode == http.StatusNotModified && x.file != nil:
		return "", nil
	case failed && response.StatusCode < 400:
		return "", fmt.Errorf("the server answers %s; CURLOPT_FOLLOWLOCATION follows redirects", response.Status)
	case failed:
		return "", fmt.Errorf("the server answers %s", response.Status)
	case x.maxSize > 0 && response.ContentLength > x.maxSize && x.method != http.MethodHead:
		return "", errLarge
	}
	var page io.Reader = x
	if x.showHeaders {
		page = io.MultiReader(strings.NewReader(headers), x)
	}
	return x.deliver(page)
}

func (x *transfer) ask(ctx context.Context, target *url.URL) (response *http.Response, err error) {
	transport, err := x.client.connections(x.t)
	if err != nil {
		return nil, err
	}
	request, err := x.request(ctx, target)
	if err != nil {
		return nil, err
	}
	if request.Body != nil {
		request.Body = counted{request.Body, &x.moved}
	}
	sender, cookies := &http.Client{Transport: transport, CheckRedirect: x.redirect}, x.client.cookies
	if cookies != nil {
		sender.Jar = cookies
	}
	x.t.Blocking(func() {
		if response, err = sender.Do(request); err == nil && x.cookieJar != "" {
			if err = cookies.save(x.cookieJar); err != nil {
				_ = response.Body.Close()
			}
		}
	})
	return response, err
}

// counted lets an upload count toward the speed of a transfer.
type counted struct {
	io.ReadCloser
	total *atomic.Int64
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.ReadCloser.Read(p)
	c.total.Add(int64(n))
	return n, err
}

// report returns the headers of all the answers, and shows them to whoever asked.
func (x *transfer) report(last *http.Response) string {
	var answers []*http.Response
	for r := last; r != nil; r = r.Request.Response {
		answers = append(answers, r)
	}
	var all strings.Builder
	for _, r := range slices.Backward(answers) {
		start := all.Len()
		fmt.Fprintf(&all, "%s %s\r\n", r.Proto, r.Status)
		_ = r.Header.Write(&all) // a Builder does not fail
		all.WriteString("\r\n")
		if x.verbose {
			var sent strings.Builder
			fmt.Fprintf(&sent, "%s %s\n", r.Request.Method, r.Request.URL.Redacted())
			_ = r.Request.Header.WriteSubset(&sent, map[string]bool{"Authorization": true, "Proxy-Authorization": true})
			x.log("> ", sent.String())
			x.log("< ", all.String()[start:])
		}
	}
	if !x.onHeader.IsNull() {
		for line := range strings.Lines(all.String()) {
			x.call(x.onHeader, line)
		}
	}
	return all.String()
}

func (x *transfer) log(mark, text string) {
	for line := range strings.Lines(text) {
		fmt.Fprintln(x.t.Stderr(), strings.TrimSpace(mark+line))
	}
}

func (x *transfer) call(fn lang.Value, text string) {
	callback.Call(x.t, fn, lang.String(text), x.client.object)
}

// Read reads the page, within its limit.
func (x *transfer) Read(p []byte) (int, error) {
	n, err := x.body.Read(p)
	x.moved.Add(int64(n))
	if x.size += int64(n); x.maxSize > 0 && x.size > x.maxSize {
		return 0, errLarge
	}
	return n, err
}

func (x *transfer) deliver(page io.Reader) (text string, err error) {
	switch {
	case x.file != nil:
		x.t.Blocking(func() {
			if _, err = io.Copy(x.file, page); err == nil {
				err = x.file.Commit()
			}
		})
		return "", err
	case !x.onBlock.IsNull():
		return "", x.stream(page)
	}
	var whole strings.Builder
	x.t.Blocking(func() { _, err = io.Copy(&whole, io.LimitReader(page, maxReturned+1)) })
	if whole.Len() > maxReturned {
		err = fmt.Errorf("the page is over the limit of %d MiB for a string; load it into a file", maxReturned>>20)
	}
	return whole.String(), err
}

const maxReturned = 512 << 20

// stream gives the callback blocks that end between characters.
func (x *transfer) stream(page io.Reader) error {
	buffer := make([]byte, 32<<10)
	for held := 0; ; {
		var n int
		var err error
		x.t.Blocking(func() { n, err = page.Read(buffer[held:]) })
		block := buffer[:held+n]
		end := len(block)
		if err == nil {
			end = wholeCharacters(block)
		}
		if end > 0 {
			x.call(x.onBlock, string(block[:end]))
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		held = copy(buffer, block[end:])
	}
}

func wholeCharacters(block []byte) int {
	for i := len(block) - 1; i >= max(0, len(block)-utf8.UTFMax); i-- {
		if utf8.RuneStart(block[i]) && !utf8.FullRune(block[i:]) {
			return i
		}
	}
	return len(block)
}
