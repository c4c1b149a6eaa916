package curl

import (
	"crypto/tls"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// settings are what the options have set. A transfer works on a copy, so
// nothing that they point at is changed in place.
type settings struct {
	route
	address string
	port    int64

	method, customMethod string
	body                 string
	bodySize             *int64
	upload               string // a file
	uploadSize           *int64

	headers                                  []string
	agent, referer, cookie, byteRange, token string
	login                                    login
	condition, conditionTime                 int64

	follow, autoReferer, trustRedirects bool
	maxRedirects                        int64

	timeout, slowTime  time.Duration
	slowSpeed, maxSize int64
	freshConnection    bool
	closeConnection    bool

	failOnError          *bool
	showHeaders, verbose bool
	onBlock, onHeader    lang.Value
	cookieJar            string
	newCookieSession     bool
}

type login struct{ user, password string }

func loginOf(text string) login {
	user, password, _ := strings.Cut(text, ":")
	return login{user, password}
}

const optionPrefix = "CURLOPT_"

// An option sets itself from an argument.
type option func(*client, argument) error

// options lists what is supported. Meanings and numbers are those of libcurl.
var options = sync.OnceValue(func() map[string]option {
	all := map[string]option{
		"URL":  text(func(c *client, s string) { c.address = s }),
		"PORT": number(0, 65535, func(c *client, n int64) { c.port = n }),

		"HTTPGET":       method(http.MethodGet),
		"POST":          method(http.MethodPost),
		"NOBODY":        method(http.MethodHead),
		"UPLOAD":        method(http.MethodPut),
		"CUSTOMREQUEST": line(func(c *client, s string) { c.customMethod = s }),
		"POSTFIELDS":    text(func(c *client, s string) { c.method, c.body = http.MethodPost, s }),
		"POSTFIELDSIZE": number(-1, math.MaxInt64, func(c *client, n int64) { c.bodySize = known(n) }),
		"READDATA":      input(func(c *client, s string) { c.upload = s }),
		"INFILESIZE":    number(-1, math.MaxInt64, func(c *client, n int64) { c.uploadSize = known(n) }),

		"HTTPHEADER":      setHeaders,
		"USERAGENT":       line(func(c *client, s string) { c.agent = s }),
		"REFERER":         line(func(c *client, s string) { c.referer = s }),
		"RANGE":           line(func(c *client, s string) { c.byteRange = s }),
		"ACCEPT_ENCODING": setEncoding,
		"TIMECONDITION":   number(0, 2, func(c *client, n int64) { c.condition = n }),
		"TIMEVALUE":       number(0, 1<<37, func(c *client, n int64) { c.conditionTime = n }),

		"USERPWD":        text(func(c *client, s string) { c.login = loginOf(s) }),
		"USERNAME":       text(func(c *client, s string) { c.login.user = s }),
		"PASSWORD":       text(func(c *client, s string) { c.login.password = s }),
		"XOAUTH2_BEARER": line(func(c *client, s string) { c.token = s }),
		"HTTPAUTH":       only("1", "64"),

		"COOKIE":        line(func(c *client, s string) { c.cookie = s }),
		"COOKIEFILE":    loadCookies,
		"COOKIEJAR":     text(func(c *client, s string) { c.cookieJar = s; c.jar() }),
		"COOKIESESSION": flag(func(c *client, on bool) { c.newCookieSession = on }),
		"COOKIELIST":    editCookies,

		"FOLLOWLOCATION":    flag(func(c *client, on bool) { c.follow = on }),
		"MAXREDIRS":         number(-1, math.MaxInt64, func(c *client, n int64) { c.maxRedirects = n }),
		"AUTOREFERER":       flag(func(c *client, on bool) { c.autoReferer = on }),
		"UNRESTRICTED_AUTH": flag(func(c *client, on bool) { c.trustRedirects = on }),

		"TIMEOUT":           duration(time.Second, func(c *client, d time.Duration) { c.timeout = d }),
		"TIMEOUT_MS":        duration(time.Millisecond, func(c *client, d time.Duration) { c.timeout = d }),
		"CONNECTTIMEOUT":    duration(time.Second, func(c *client, d time.Duration) { c.connectTimeout = d }),
		"CONNECTTIMEOUT_MS": duration(time.Millisecond, func(c *client, d time.Duration) { c.connectTimeout = d }),
		"LOW_SPEED_TIME":    duration(time.Second, func(c *client, d time.Duration) { c.slowTime = d }),
		"LOW_SPEED_LIMIT":   number(0, math.MaxInt64, func(c *client, n int64) { c.slowSpeed = n }),
		"MAXFILESIZE":       number(0, math.MaxInt64, func(c *client, n int64) { c.maxSize = n }),

		"PROXY":         text(func(c *client, s string) { c.proxy, c.proxyNamed = s, true }),
		"PROXYPORT":     number(0, 65535, func(c *client, n int64) { c.proxyPort = n }),
		"PROXYTYPE":     choice(map[int64]string{0: "http", 2: "https", 5: "socks5", 7: "socks5h"}, func(c *client, s string) { c.proxyScheme = s }),
		"PROXYUSERPWD":  text(func(c *client, s string) { c.proxyLogin = loginOf(s) }),
		"PROXYUSERNAME": text(func(c *client, s string) { c.proxyLogin.user = s }),
		"PROXYPASSWORD": text(func(c *client, s string) { c.proxyLogin.password = s }),
		"PROXYAUTH":     only("1"),
		"NOPROXY":       text(func(c *client, s string) { c.direct = s }),

		"SSL_VERIFYPEER": flag(func(c *client, on bool) { c.anyIssuer = !on }),
		"SSL_VERIFYHOST": flag(func(c *client, on bool) { c.anyName = !on }),
		"CAINFO":         input(func(c *client, s string) { c.authorityFile = s }),
		"CAPATH":         text(func(c *client, s string) { c.authorityFolder = s }),
		"SSLCERT":        text(func(c *client, s string) { c.certificate = s }),
		"SSLKEY":         text(func(c *client, s string) { c.key = s }),
		"SSLCERTTYPE":    only("PEM"),
		"SSLKEYTYPE":     only("PEM"),
		"SSLVERSION": choice(map[int64]uint16{0: 0, 1: 0, 4: tls.VersionTLS10, 5: tls.VersionTLS11, 6: tls.VersionTLS12, 7: tls.VersionTLS13},
			func(c *client, version uint16) { c.oldestTLS = version }),
		"PINNEDPUBLICKEY": setPins,

		"HTTP_VERSION":     choice(map[int64]bool{0: false, 2: true, 3: false, 4: false}, func(c *client, old bool) { c.onlyHTTP1 = old }),
		"IPRESOLVE":        choice(map[int64]string{0: "", 1: "4", 2: "6"}, func(c *client, s string) { c.ipVersion = s }),
		"UNIX_SOCKET_PATH": text(func(c *client, s string) { c.socketPath = s }),
		"FRESH_CONNECT":    flag(func(c *client, on bool) { c.freshConnection = on }),
		"FORBID_REUSE":     flag(func(c *client, on bool) { c.closeConnection = on }),

		"FAILONERROR":    flag(func(c *client, on bool) { c.failOnError = &on }),
		"HEADER":         flag(func(c *client, on bool) { c.showHeaders = on }),
		"VERBOSE":        flag(func(c *client, on bool) { c.verbose = on }),
		"WRITEFUNCTION":  function(func(c *client, fn lang.Value) { c.onBlock = fn }),
		"HEADERFUNCTION": function(func(c *client, fn lang.Value) { c.onHeader = fn }),

		"NOPROGRESS": only("1"), "NOSIGNAL": only("1"), "TCP_NODELAY": only("1"), "TCP_KEEPALIVE": only("1"),
	}
	for alias, name := range map[string]string{
		"PUT": "UPLOAD", "COPYPOSTFIELDS": "POSTFIELDS",
		"POSTFIELDSIZE_LARGE": "POSTFIELDSIZE", "INFILESIZE_LARGE": "INFILESIZE", "MAXFILESIZE_LARGE": "MAXFILESIZE",
	} {
		all[alias] = all[name]
	}
	return all
})

// An argument is the value that an option is given.
type argument struct {
	t *lang.Thread
	lang.Value
}

func (a argument) text() (string, error) {
	if a.Kind() > lang.StringKind {
		return "", fmt.Errorf("it takes a string, not %s", vm.Describe(a.Value))
	}
	return a.t.Text(a.Value), nil
}

// number is stricter than the language, for which "yes" is 0.
func (a argument) number() (float64, error) {
	switch a.Kind() {
	case lang.BoolKind, lang.IntKind, lang.FloatKind:
		return a.Float(), nil
	case lang.StringKind:
		if x, err := strconv.ParseFloat(strings.TrimSpace(a.String()), 64); err == nil {
			return x, nil
		}
	}
	return 0, fmt.Errorf("it takes a number, not %s", vm.Describe(a.Value))
}

func known(size int64) *int64 {
	if size < 0 {
		return nil
	}
	return &size
}

func text(set func(*client, string)) option {
	return func(c *client, a argument) error {
		s, err := a.text()
		if err == nil {
			set(c, s)
		}
		return err
	}
}

// input is the name of a file that will be read.
func input(set func(*client, string)) option {
	return func(c *client, a argument) error {
		if a.Kind() == lang.StringKind && a.String() != "" {
			a.Value = lang.String(a.t.DependOn(a.String()))
		}
		return text(set)(c, a)
	}
}

// line is text that goes into a header.
func line(set func(*client, string)) option {
	return func(c *client, a argument) error {
		if err := checkLine(a.String()); err != nil {
			return err
		}
		return text(set)(c, a)
	}
}

func checkLine(s string) error {
	if strings.ContainsFunc(s, func(r rune) bool { return r < ' ' && r != '\t' || r == 0x7F }) {
		return errors.New("a header cannot hold a line end or another control character")
	}
	return nil
}

func number(least, most int64, set func(*client, int64)) option {
	return func(c *client, a argument) error {
		x, err := a.number()
		if err == nil && (x != math.Trunc(x) || x < float64(least) || x > float64(most)) {
			err = fmt.Errorf("%v is not among its values", a.Value)
		}
		if err == nil {
			set(c, vm.Truncate(x))
		}
		return err
	}
}

func flag(set func(*client, bool)) option {
	return number(math.MinInt64, math.MaxInt64, func(c *client, n int64) { set(c, n != 0) })
}

func duration(unit time.Duration, set func(*client, time.Duration)) option {
	return func(c *client, a argument) error {
		x, err := a.number()
		if err == nil && (x < 0 || math.IsNaN(x)) {
			err = errors.New("a time cannot be negative; 0 lifts the limit")
		}
		if err == nil {
			set(c, time.Duration(vm.Truncate(math.Ceil(x*float64(unit)))))
		}
		return err
	}
}

func choice[T any](values map[int64]T, set func(*client, T)) option {
	return func(c *client, a argument) error {
		x, err := a.number()
		value, ok := values[vm.Truncate(x)]
		if err == nil && !ok {
			err = fmt.Errorf("the value %v is not supported; these are: %v", a.Value, slices.Sorted(maps.Keys(values)))
		}
		if err == nil {
			set(c, value)
		}
		return err
	}
}

// only accepts the values that ask for what is always so.
func only(values ...string) option {
	return func(_ *client, a argument) error {
		if a.Kind() == lang.BoolKind {
			a.Value = a.Number()
		}
		if !slices.Contains(values, strings.ToUpper(a.String())) {
			return fmt.Errorf("the value %v is not supported; only %s is", a.Value, strings.Join(values, " or "))
		}
		return nil
	}
}

func method(name string) option {
	return flag(func(c *client, on bool) {
		if on {
			c.method = name
		} else if c.method == name {
			c.method = http.MethodGet
		}
	})
}

func function(set func(*client, lang.Value)) option {
	return func(c *client, a argument) error {
		if a.Function() == nil && !a.IsNull() {
			return fmt.Errorf("it takes a function or null, not %s", vm.Describe(a.Value))
		}
		set(c, a.Value)
		return nil
	}
}

// setHeaders sets one header from a string, and all from a container or "".
func setHeaders(c *client, a argument) error {
	var lines []string
	switch given := a.t.Text(a.Value); {
	case a.Kind() == lang.MapKind:
		for name, value := range a.Map().All() {
			if !isHeaderName(name.String()) {
				return fmt.Errorf("%.80q cannot be the name of a header", name)
			}
			lines = append(lines, name.String()+": "+a.t.Text(value))
		}
	case a.Kind() == lang.VectorKind:
		for item := range a.t.Values(a.Value, lang.Any) {
			lines = append(lines, a.t.Text(item))
		}
	case given != "":
		name, _, _ := splitHeader(given)
		lines = slices.DeleteFunc(slices.Clone(c.headers), func(old string) bool {
			other, _, _ := splitHeader(old)
			return other == name
		})
		lines = append(lines, given)
	}
	for _, line := range lines {
		if err := checkLine(line); err != nil {
			return err
		}
		if name, _, ok := splitHeader(line); !ok || !isHeaderName(name) {
			return fmt.Errorf(`%.80q is not of the form "Name: value"`, line)
		}
	}
	c.headers = lines
	return nil
}

func splitHeader(line string) (name, value string, ok bool) {
	name, value, ok = strings.Cut(line, ":")
	return http.CanonicalHeaderKey(name), strings.Trim(value, " \t"), ok
}

func setEncoding(c *client, a argument) error {
	list, err := a.text()
	switch {
	case err != nil:
		return err
	case a.IsNull() || list == "identity":
		c.gzip = false
	case list == "" || strings.Contains(list, "gzip"):
		c.gzip = true
	default:
		return fmt.Errorf("the encoding %q is not supported; gzip is", list)
	}
	return nil
}

func setPins(c *client, a argument) error {
	pins, err := a.text()
	if err == nil && pins != "" && !strings.HasPrefix(pins, pinPrefix) {
		err = errors.New(`it takes hashes, as in "sha256//BASE64;sha256//BASE64"`)
	}
	if err == nil {
		c.pins = pins
	}
	return err
}

func isHeaderName(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool {
		return r <= ' ' || r > '~' || strings.ContainsRune(`"(),/:;<=>?@[\]{}`, r)
	})
}
