// Package socket gives scripts the type socket: a TCP client or server that
// exchanges text, values and remote calls.
package socket

import (
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/lang"
)

// Library returns the library.
func Library() *lang.Library {
	return &lang.Library{
		Names:  []string{"socket"},
		Types:  []*lang.Type{socketType, frameType},
		Tables: []lang.Table{{On: socketType, Methods: methods}},
	}
}

var socketType = &lang.Type{
	Name: "socket",
	Help: "A TCP client or server. On a server, the methods that read and write take the number of a client first.",
	New:  func(*lang.Call) (any, error) { return new(socket), nil },
}

var methods = []lang.Method{
	{Name: "connect", Params: "string host, int port", Effects: true, Fn: connect,
		Help: "Connects to a server."},
	{Name: "createserver", Params: "int port, int clients", Effects: true, Fn: createServer,
		Help: "Listens on a port of 127.0.0.1, which only this machine can reach. Port 0 picks a free one. The number of clients sets no limit."},
	{Name: "createserver", Params: "string host, int port, int clients", Effects: true, Fn: createServer,
		Help: `Listens on one of this machine's names or addresses; "0.0.0.0" is all of them.`},
	{Name: "port", Result: "int", Effects: true, Fn: port,
		Help: "Returns the port on which the server listens."},
	{Name: "wait", Result: "int", Effects: true, Fn: wait,
		Help: "Waits for a client to connect to the server, and returns its number."},
	{Name: "close", Params: "int client?", Effects: true, Fn: closeSocket,
		Help: "Closes the socket, or the server's connection with one client."},
	{Name: "settimeout", Params: "float seconds", Effects: true, Fn: setTimeout,
		Help: "Makes each later call fail if it waits for longer; -1 or 0 lifts the limit."},
	{Name: "gethostname", Result: "string", Effects: true, Fn: hostName,
		Help: "Returns the name of this machine."},

	{Name: "write", Params: "self values...", Effects: true, Fn: onLink(write),
		Help: "Sends values; the other side calls read once for each."},
	{Name: "read", Params: "int client?", Result: "self", Effects: true, Fn: onLink(read),
		Help: "Waits for a value that the other side has written. It fails if that side has closed."},
	{Name: "send", Params: "string text", Effects: true, Fn: onLink(send),
		Help: "Sends text as it is, to any program."},
	{Name: "send", Params: "int client, string text", Effects: true, Fn: onLink(send),
		Help: "Sends text to a client."},
	{Name: "receive", Params: "int count?", Result: "string", Effects: true, Fn: onLink(receive),
		Help: "Waits for so many characters, or with no count for any. It returns fewer if the other side has closed."},
	{Name: "receive", Params: "int client, int count", Result: "string", Effects: true, Fn: onLink(receive),
		Help: "Waits for so many characters from a client."},
	{Name: "get", Params: "int client?", Result: "string", Effects: true, Fn: onLink(get),
		Help: `Waits for one character. It returns "" if the other side has closed.`},

	{Name: "run", Params: "int client, string stop", Effects: true, Fn: onLink(serve),
		Help: "Answers a client's remote calls, until it writes or sends the stop string, or closes."},
	{Name: "getfunction", Params: "string name", Result: "call", Effects: true, Fn: onLink(getFunction),
		Help: "Returns a function that calls the server's public function of that name."},
	{Name: "getframe", Params: "string name", Result: "remoteframe", Effects: true, Fn: onLink(getFrame),
		Help: "Returns a handle on the frame in the server's public global variable of that name."},
}

// A socket is closed, a client or a server. Only the thread whose turn it is touches it.
type socket struct {
	timeout  time.Duration
	link     *link
	listener *listener
}

type listener struct {
	*net.TCPListener
	clients map[int64]*link
	count   int64
	forget  func()
}

var (
	errInUse     = errors.New("the socket is in use; close it first")
	errNotServer = errors.New("the socket is not a server; call createserver first")
)

func socketOf(c *lang.Call) *socket { return c.Recv.Data().(*socket) }

func (s *socket) inUse() bool { return s.link != nil || s.listener != nil }

func (s *socket) deadline() time.Time {
	if s.timeout == 0 {
		return time.Time{}
	}
	return time.Now().Add(s.timeout)
}

// onLink finds the connection that a call is about, and gives fn the other arguments.
func onLink(fn func(*lang.Thread, *link, []lang.Value) (lang.Value, error)) func(*lang.Call) (lang.Value, error) {
	return func(c *lang.Call) (lang.Value, error) {
		s := socketOf(c)
		switch {
		case s.link != nil:
			return fn(c.Thread, s.link, c.Args)
		case s.listener == nil:
			return lang.Null(), errors.New("the socket is not open; call connect or createserver first")
		}
		l, err := s.listener.client(c.Arg(0))
		if err != nil {
			return lang.Null(), err
		}
		return fn(c.Thread, l, c.Args[1:])
	}
}

func (l *listener) client(number lang.Value) (*link, error) {
	if number.Kind() != lang.IntKind {
		return nil, errors.New("on a server, the first argument is the number of a client, as wait returns it")
	}
	if client := l.clients[number.Int()]; client != nil {
		return client, nil
	}
	return nil, fmt.Errorf("the server has no client %d", number.Int())
}

func checkPort(port int64) error {
	if port < 0 || port > 65535 {
		return fmt.Errorf("a port goes from 0 to 65535, not %d", port)
	}
	return nil
}

const loopback = "127.0.0.1"

func address(host string, port int64) string {
	if host == "" {
		host = loopback
	}
	return net.JoinHostPort(host, strconv.FormatInt(port, 10))
}

func connect(c *lang.Call) (lang.Value, error) {
	s, host, port := socketOf(c), c.Args[0].String(), c.Args[1].Int()
	if err := checkPort(port); err != nil {
		return lang.Null(), err
	} else if s.inUse() {
		return lang.Null(), errInUse
	}
	// A server that named no host is not where this machine's name may point.
	hosts := []string{host}
	if own, err := os.Hostname(); err == nil && strings.EqualFold(host, own) {
		hosts = []string{loopback, host}
	}
	dialer := net.Dialer{Deadline: s.deadline()}
	var l *link
	var err error
	c.Blocking(func() {
		for _, host := range hosts {
			var conn net.Conn
			if conn, err = dialer.DialContext(c.Context(), "tcp", address(host, port)); err == nil {
				l = newLink(c.Thread, s, conn)
				return
			}
		}
	})
	switch {
	case err != nil:
		return lang.Null(), fmt.Errorf("cannot connect to %s: %w", address(host, port), plain(err))
	case s.inUse(): // by another thread, meanwhile
		l.close()
		return lang.Null(), errInUse
	}
	s.link = l
	return lang.Null(), nil
}

func createServer(c *lang.Call) (lang.Value, error) {
	s, host, port := socketOf(c), "", c.Args[len(c.Args)-2].Int()
	if len(c.Args) == 3 {
		host = c.Args[0].String()
	}
	if err := checkPort(port); err != nil {
		return lang.Null(), err
	}
	var l *listener
	var err error
	c.Blocking(func() { // a name may take long to resolve
		var tcp net.Listener
		if tcp, err = new(net.ListenConfig).Listen(c.Context(), "tcp", address(host, port)); err == nil {
			l = &listener{TCPListener: tcp.(*net.TCPListener), clients: map[int64]*link{}, forget: c.OnClose(quietly(tcp.Close))}
		}
	})
	switch {
	case err != nil:
		return lang.Null(), fmt.Errorf("cannot listen on %s: %w", address(host, port), plain(err))
	case s.inUse():
		l.close()
		return lang.Null(), errInUse
	}
	s.listener = l
	return lang.Null(), nil
}

func port(c *lang.Call) (lang.Value, error) {
	if l := socketOf(c).listener; l != nil {
		return lang.Int(l.Addr().(*net.TCPAddr).Port), nil
	}
	return lang.Null(), errNotServer
}

func wait(c *lang.Call) (lang.Value, error) {
	s := socketOf(c)
	server := s.listener
	if server == nil {
		return lang.Null(), errNotServer
	}
	_ = server.SetDeadline(s.deadline()) // Accept fails too if this does
	var l *link
	err := block(c.Thread, server, func() error {
		conn, err := server.Accept()
		if err == nil {
			l = newLink(c.Thread, s, conn)
		}
		return err
	})
	if err == nil && s.listener != server {
		l.close()
		err = errClosed
	}
	if err != nil {
		return lang.Null(), fmt.Errorf("waiting for a client: %w", err)
	}
	server.count++
	server.clients[server.count] = l
	return lang.Int(server.count), nil
}

func (l *listener) close() {
	l.forget()
	_ = l.Close()
	for _, client := range l.clients {
		client.close()
	}
}

func closeSocket(c *lang.Call) (lang.Value, error) {
	s := socketOf(c)
	switch {
	case len(c.Args) == 1 && s.link != nil:
		return lang.Null(), errClientNumber
	case len(c.Args) == 1 && s.listener != nil:
		number := c.Args[0].Int()
		l, err := s.listener.client(c.Args[0])
		if err == nil {
			l.close()
			delete(s.listener.clients, number)
		} else if number < 1 || number > s.listener.count { // closing twice is no fault
			return lang.Null(), err
		}
		return lang.Null(), nil
	case s.link != nil:
		s.link.close()
	case s.listener != nil:
		s.listener.close()
	}
	s.link, s.listener = nil, nil
	return lang.Null(), nil
}

func setTimeout(c *lang.Call) (lang.Value, error) {
	s := socketOf(c)
	s.timeout = 0
	if seconds := c.Args[0].Float(); seconds > 0 && seconds < 1e9 {
		s.timeout = max(1, time.Duration(seconds*float64(time.Second)))
	}
	return lang.Null(), nil
}

func hostName(*lang.Call) (lang.Value, error) {
	name, err := os.Hostname()
	return lang.String(name), err
}
