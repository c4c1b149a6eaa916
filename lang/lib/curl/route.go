package curl

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/lang"
)

// A route holds the settings that decide how connections are made.
type route struct {
	connectTimeout        time.Duration
	ipVersion, socketPath string
	onlyHTTP1, gzip       bool

	proxyNamed                 bool
	proxy, proxyScheme, direct string
	proxyPort                  int64
	proxyLogin                 login

	anyIssuer, anyName             bool
	authorityFile, authorityFolder string
	certificate, key, pins         string
	oldestTLS                      uint16
}

const (
	defaultConnectTimeout = 300 * time.Second
	pinPrefix             = "sha256//"
)

// connections returns a transport for the present settings. A connection that
// was made under others, perhaps without checks, is never used again.
func (c *client) connections(t *lang.Thread) (*http.Transport, error) {
	if c.transport != nil && c.builtFor == c.route && !c.freshConnection {
		return c.transport, nil
	}
	transport, err := c.newTransport()
	if err != nil {
		return nil, err
	}
	if c.transport != nil {
		c.forget()
		c.transport.CloseIdleConnections()
	}
	c.transport, c.builtFor = transport, c.route
	c.forget = t.OnClose(func() error { transport.CloseIdleConnections(); return nil })
	return transport, nil
}

func (r route) newTransport() (*http.Transport, error) {
	config, err := r.tlsConfig()
	if err != nil {
		return nil, err
	}
	dialer := net.Dialer{Timeout: cmp.Or(r.connectTimeout, defaultConnectTimeout)}
	protocols := new(http.Protocols)
	protocols.SetHTTP1(true)
	protocols.SetHTTP2(!r.onlyHTTP1)
	return &http.Transport{
		Proxy: r.proxyFor,
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			if r.socketPath != "" {
				return dialer.DialContext(ctx, "unix", r.socketPath)
			}
			return dialer.DialContext(ctx, network+r.ipVersion, address)
		},
		TLSClientConfig: config, TLSHandshakeTimeout: dialer.Timeout,
		Protocols: protocols, DisableCompression: !r.gzip,
		// Short, since a script may declare a client for each page.
		IdleConnTimeout: 5 * time.Second,
	}, nil
}

func (r route) proxyFor(request *http.Request) (*url.URL, error) {
	if r.socketPath != "" || r.proxyNamed && r.proxy == "" || r.goesDirect(request.URL.Hostname()) {
		return nil, nil
	}
	proxy, err := r.namedProxy()
	if !r.proxyNamed {
		proxy, err = http.ProxyFromEnvironment(request)
	}
	if proxy == nil || r.proxyLogin == (login{}) {
		return proxy, err
	}
	withLogin := *proxy
	withLogin.User = url.UserPassword(r.proxyLogin.user, r.proxyLogin.password)
	return &withLogin, nil
}

func (r route) namedProxy() (*url.URL, error) {
	proxy, err := parseAddress(r.proxy, cmp.Or(r.proxyScheme, "http"), "http", "https", "socks5", "socks5h")
	if err != nil {
		return nil, fmt.Errorf("the proxy: %w", err)
	}
	if proxy.Port() == "" && (r.proxyPort != 0 || proxy.Scheme != "https") {
		setPort(proxy, cmp.Or(r.proxyPort, 1080))
	}
	return proxy, nil
}

func (r route) goesDirect(host string) bool {
	host = "." + strings.ToLower(host)
	return slices.ContainsFunc(strings.Split(strings.ToLower(r.direct), ","), func(name string) bool {
		name = strings.Trim(name, ". ")
		return name == "*" || name != "" && strings.HasSuffix(host, "."+name)
	})
}

func setPort(u *url.URL, port int64) {
	u.Host = net.JoinHostPort(u.Hostname(), strconv.FormatInt(port, 10))
}

// parseAddress never quotes the address, which may hold a password.
func parseAddress(address, usual string, schemes ...string) (*url.URL, error) {
	address = strings.TrimSpace(address)
	if scheme, _, ok := strings.Cut(address, "://"); !ok || strings.ContainsAny(scheme, "/?#") {
		address = usual + "://" + address
	}
	u, err := url.Parse(address)
	switch {
	case err != nil:
		return nil, errors.Unwrap(err)
	case !slices.Contains(schemes, u.Scheme):
		return nil, fmt.Errorf("the protocol %s is not supported; these are: %s", u.Scheme, strings.Join(schemes, ", "))
	case u.Hostname() == "":
		return nil, errors.New("the address names no host")
	}
	return u, nil
}

func (r route) tlsConfig() (*tls.Config, error) {
	roots, err := r.authorities()
	if err != nil {
		return nil, err
	}
	config := &tls.Config{RootCAs: roots, MinVersion: r.oldestTLS}
	if r.certificate != "" {
		pair, err := tls.LoadX509KeyPair(r.certificate, cmp.Or(r.key, r.certificate))
		if err != nil {
			return nil, fmt.Errorf("CURLOPT_SSLCERT %s: %w", r.certificate, err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	// Go checks the issuer and the name together, so the issuer alone is checked
	// below. The name alone would prove nothing.
	config.InsecureSkipVerify = r.anyIssuer || r.anyName
	config.VerifyConnection = func(state tls.ConnectionState) error {
		own := state.PeerCertificates[0]
		if hash := sha256.Sum256(own.RawSubjectPublicKeyInfo); r.pins != "" &&
			!slices.Contains(strings.Split(r.pins, ";"), pinPrefix+base64.StdEncoding.EncodeToString(hash[:])) {
			return errors.New("the server's key is not that of CURLOPT_PINNEDPUBLICKEY")
		}
		if r.anyName && !r.anyIssuer {
			chain := x509.NewCertPool()
			for _, certificate := range state.PeerCertificates[1:] {
				chain.AddCert(certificate)
			}
			_, err := own.Verify(x509.VerifyOptions{Roots: roots, Intermediates: chain})
			return err
		}
		return nil
	}
	return config, nil
}

// authorities returns nil for those of the system.
func (r route) authorities() (*x509.CertPool, error) {
	if r.authorityFile == "" && r.authorityFolder == "" {
		return nil, nil
	}
	pool := x509.NewCertPool()
	if r.authorityFile != "" {
		pem, err := os.ReadFile(r.authorityFile)
		if err != nil {
			return nil, fmt.Errorf("CURLOPT_CAINFO: %w", err)
		} else if !pool.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("CURLOPT_CAINFO: %s holds no certificate in PEM form", r.authorityFile)
		}
	}
	if r.authorityFolder != "" {
		entries, err := os.ReadDir(r.authorityFolder)
		if err != nil {
			return nil, fmt.Errorf("CURLOPT_CAPATH: %w", err)
		}
		for _, entry := range entries {
			if pem, err := os.ReadFile(filepath.Join(r.authorityFolder, entry.Name())); err == nil {
				pool.AppendCertsFromPEM(pem)
			}
		}
	}
	return pool, nil
}
