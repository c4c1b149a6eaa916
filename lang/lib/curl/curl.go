// Package curl gives scripts the type curl: an HTTP client on net/http that is
// set up with the options of libcurl.
package curl

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
)

// Library returns the library.
func Library() *lang.Library {
	return &lang.Library{
		Names:  []string{"curl"},
		Types:  []*lang.Type{curlType, urlType},
		Tables: []lang.Table{{On: curlType, Methods: methods}, {On: urlType, Methods: methods}},
	}
}

var curlType = &lang.Type{
	Name: "curl", Params: "self object?", New: newClient,
	Help: "An HTTP client. A function named by \"with\" is given each block of a page as it arrives, and then the object.",
}

var urlType = &lang.Type{Name: "url", Params: curlType.Params, New: newClient, Help: "Another name for curl."}

var methods = []lang.Method{
	{Name: "url", Params: "string address, string file?", Result: "string", Effects: true, Fn: loadURL,
		Help: "Sets CURLOPT_URL, and then does as execute."},
	{Name: "execute", Params: "string file?", Result: "string", Effects: true,
		Fn:   func(c *lang.Call) (lang.Value, error) { return execute(c, c.Args) },
		Help: "Makes the request. The page goes to the file, which appears only when it is whole; or else to the callback; or else it is returned."},
	{Name: "options", Params: "string option, self value", Mutates: true,
		Fn:   func(c *lang.Call) (lang.Value, error) { return set(c, c.Args[0].String(), c.Args[1]) },
		Help: `Sets an option such as "CURLOPT_TIMEOUT" for all later requests. One that is not supported is an error.`},
	{Name: "password", Params: "string user, string password", Mutates: true, Fn: setPassword,
		Help: "Sets the name and password that are sent to the site."},
	{Name: "proxy", Params: "string address", Mutates: true,
		Fn:   func(c *lang.Call) (lang.Value, error) { return set(c, "CURLOPT_PROXY", c.Args[0]) },
		Help: `Sends requests through a proxy, or with "" through none, whatever the environment says.`},
	{Name: "status", Result: "int", Effects: true,
		Fn:   func(c *lang.Call) (lang.Value, error) { return lang.Int(clientOf(c).status), nil },
		Help: "Returns the HTTP status of the last answer, or 0 if none came."},
	{Name: "headers", Result: "treemapss", Effects: true, Fn: lastHeaders,
		Help: `Returns the headers of the last answer, with names in lower case. The values of a repeated one are joined by ", ".`},
}

// A client is the value of a curl variable.
type client struct {
	settings
	object  lang.Value
	cookies *jar // nil until an option asks for cookies

	transport *http.Transport // keeps connections open for as long as its route holds
	builtFor  route
	forget    func()

	status int
	header http.Header
}

func clientOf(c *lang.Call) *client { return c.Recv.Data().(*client) }

func newClient(c *lang.Call) (any, error) {
	return &client{object: c.Arg(0), settings: settings{onBlock: c.With, maxRedirects: 30}}, nil
}

func loadURL(c *lang.Call) (lang.Value, error) {
	clientOf(c).address = c.Args[0].String()
	return execute(c, c.Args[1:])
}

func set(c *lang.Call, name string, v lang.Value) (lang.Value, error) {
	apply := options()[strings.TrimPrefix(strings.ToUpper(name), optionPrefix)]
	if apply == nil {
		var names []string
		for known := range options() {
			names = append(names, optionPrefix+known)
		}
		slices.Sort(names)
		return lang.Null(), fmt.Errorf("the option %.80q is not supported%s", name, lang.Suggest(name, names))
	}
	if err := apply(clientOf(c), argument{c.Thread, v}); err != nil {
		return lang.Null(), fmt.Errorf("%s: %w", name, err)
	}
	return lang.Null(), nil
}

func setPassword(c *lang.Call) (lang.Value, error) {
	clientOf(c).login = login{c.Args[0].String(), c.Args[1].String()}
	return lang.Null(), nil
}

func lastHeaders(c *lang.Call) (lang.Value, error) {
	headers := lang.NewMap(lang.TypeNamed("treemapss"))
	for name, values := range clientOf(c).header {
		headers.Set(c.Thread, lang.String(strings.ToLower(name)), lang.String(strings.Join(values, ", ")))
	}
	return headers.Value(), nil
}
