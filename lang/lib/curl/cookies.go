package curl

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/publicsuffix"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/textfile"
)

// A jar leaves the rules of cookies to net/http, whose jar cannot list them. So
// it also notes each one that it is given, for the file that libcurl keeps them in.
type jar struct {
	mu    sync.Mutex
	rules *cookiejar.Jar
	noted map[cookieKey]http.Cookie
}

// A domain that starts with a dot includes those below it.
type cookieKey struct{ domain, path, name string }

const httpOnlyMark = "#HttpOnly_"

func (c *client) jar() *jar {
	if c.cookies == nil {
		c.cookies = &jar{rules: newRules(), noted: map[cookieKey]http.Cookie{}}
	}
	return c.cookies
}

func newRules() *cookiejar.Jar {
	rules, _ := cookiejar.New(&cookiejar.Options{PublicSuffixList: publicsuffix.List}) // it never fails
	return rules
}

func (j *jar) Cookies(u *url.URL) []*http.Cookie { return j.rules.Cookies(u) }

func (j *jar) SetCookies(u *url.URL, cookies []*http.Cookie) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, cookie := range cookies {
		noted := *cookie
		if noted.MaxAge != 0 {
			noted.Expires = time.Now().Add(time.Duration(min(noted.MaxAge, 1<<30)) * time.Second)
		}
		if !strings.HasPrefix(noted.Path, "/") {
			noted.Path = path.Dir(cmp.Or(u.Path, "/"))
		}
		host := strings.ToLower(u.Hostname())
		key := cookieKey{host, noted.Path, noted.Name}
		if domain := strings.ToLower(strings.TrimPrefix(noted.Domain, ".")); domain != "" {
			if !accepts(u, noted.Domain) {
				continue
			}
			key.domain = "." + domain
		}
		bare := strings.TrimPrefix(key.domain, ".")
		delete(j.noted, cookieKey{bare, key.path, key.name})
		delete(j.noted, cookieKey{"." + bare, key.path, key.name})
		j.noted[key] = noted
	}
	j.rules.SetCookies(u, cookies)
}

// accepts asks the rules whether a site may set cookies for a domain.
func accepts(site *url.URL, domain string) bool {
	trial := newRules()
	trial.SetCookies(site, []*http.Cookie{{Name: "a", Domain: domain, Path: "/"}})
	return len(trial.Cookies(site)) > 0
}

// remove takes out the cookies that match.
func (j *jar) remove(match func(http.Cookie) bool) {
	j.mu.Lock()
	noted := maps.Clone(j.noted)
	j.mu.Unlock()
	for key, cookie := range noted {
		if match(cookie) {
			cookie.MaxAge = -1
			j.put(key.domain, cookie)
		}
	}
}

func (j *jar) put(domain string, cookie http.Cookie) {
	host := strings.TrimPrefix(domain, ".")
	if cookie.Domain = ""; host != domain {
		cookie.Domain = domain
	}
	if strings.Contains(host, ":") {
		host = "[" + host + "]"
	}
	j.SetCookies(&url.URL{Scheme: "https", Host: host, Path: "/"}, []*http.Cookie{&cookie})
}

func (j *jar) save(name string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	lines := []string{"# Netscape HTTP Cookie File\n"}
	truth := map[bool]string{false: "FALSE", true: "TRUE"}
	for key, cookie := range j.noted {
		mark, expires := "", int64(0)
		if cookie.HttpOnly {
			mark = httpOnlyMark
		}
		if !cookie.Expires.IsZero() {
			if expires = cookie.Expires.Unix(); !cookie.Expires.After(time.Now()) {
				continue
			}
		}
		if cookie.Quoted {
			cookie.Value = `"` + cookie.Value + `"`
		}
		if checkLine(key.path) == nil && !strings.Contains(key.path, "\t") {
			lines = append(lines, fmt.Sprintf("%s%s\t%s\t%s\t%s\t%d\t%s\t%s\n",
				mark, key.domain, truth[key.domain[0] == '.'], key.path, truth[cookie.Secure], expires, key.name, cookie.Value))
		}
	}
	slices.Sort(lines[1:])
	return atomicfile.WriteFile(name, []byte(strings.Join(lines, "")))
}

// addLine reads one line of a cookie file.
func (j *jar) addLine(line string, skipSession bool) error {
	line, httpOnly := strings.CutPrefix(strings.TrimRight(line, "\r\n"), httpOnlyMark)
	if strings.TrimSpace(line) == "" || line[0] == '#' {
		return nil
	}
	fields := append(strings.Split(line, "\t"), "") // an empty value may have lost its tab
	if len(fields) < 7 || len(fields) > 8 || strings.Trim(fields[0], ".") == "" {
		return errors.New("a cookie is seven fields with tabs between them, as in a Netscape cookie file")
	}
	expires, err := strconv.ParseInt(fields[4], 10, 64)
	if err != nil {
		return fmt.Errorf("the cookie's expiry %.40q is not a number", fields[4])
	}
	subdomains, badSubdomains := strconv.ParseBool(fields[1])
	secure, badSecure := strconv.ParseBool(fields[3])
	if badSubdomains != nil || badSecure != nil {
		return errors.New("a cookie's second and fourth fields are TRUE or FALSE")
	}
	cookie := http.Cookie{Path: fields[2], Secure: secure, HttpOnly: httpOnly, Name: fields[5], Value: fields[6]}
	if v := cookie.Value; len(v) > 1 && v[0] == '"' && v[len(v)-1] == '"' {
		cookie.Value, cookie.Quoted = v[1:len(v)-1], true
	}
	if expires != 0 {
		cookie.Expires = time.Unix(expires, 0)
	} else if skipSession {
		return nil
	}
	domain := strings.TrimPrefix(fields[0], ".")
	if subdomains {
		domain = "." + domain
	}
	j.put(domain, cookie)
	return nil
}

// loadCookies takes a missing file for an empty one, as on the first run of a script.
func loadCookies(c *client, a argument) error {
	name, err := a.text()
	if err != nil {
		return err
	}
	cookies := c.jar()
	if name == "" {
		return nil
	}
	path := a.t.DependOn(name)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	text, err := textfile.ReadFile(path)
	if err != nil {
		return err
	}
	lines := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	for i, line := range strings.Split(lines, "\n") {
		if err := cookies.addLine(line, c.newCookieSession); err != nil {
			return fmt.Errorf("%s:%d: %w", name, i+1, err)
		}
	}
	return nil
}

func editCookies(c *client, a argument) error {
	command, err := a.text()
	switch {
	case err != nil:
		return err
	case command == "ALL" || command == "SESS":
		c.jar().remove(func(cookie http.Cookie) bool { return command == "ALL" || cookie.Expires.IsZero() })
	case command != "FLUSH":
		return c.jar().addLine(command, false)
	case c.cookieJar != "":
		return c.jar().save(c.cookieJar)
	}
	return nil
}
