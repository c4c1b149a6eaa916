//go:build cgo

package ort

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	binding "github.com/yalue/onnxruntime_go"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

var loading sync.Mutex

// Load loads the runtime, unless the process has one already.
func Load(library string) error {
	loading.Lock()
	defer loading.Unlock()
	if binding.IsInitialized() {
		return nil
	}
	// The runtime starts its uploader, and reports on the machine, before its API
	// can tell it not to. Only this variable is read in time.
	if err := os.Setenv("ORT_DISABLE_TELEMETRY", "1"); err != nil {
		return err
	}
	return search(library, func(path string) error {
		binding.SetSharedLibraryPath(path)
		err := binding.InitializeEnvironment(binding.WithLogLevelFatal()) // or it prints each error that it returns
		if err == nil {
			return binding.DisableTelemetry()
		}
		switch message := err.Error(); {
		case strings.Contains(message, "ORT API base"):
			return errTooOld
		case strings.Contains(message, "OrtGetApiBase"):
			return errors.New("it is some other library")
		default:
			_, cause, _ := strings.Cut(message, path+`": `)
			return errors.New(strings.TrimPrefix(cmp.Or(cause, message), path+": "))
		}
	})
}

// A Session is a loaded graph. Any number of goroutines may run it, each on one core.
type Session struct {
	Inputs, Outputs []Port

	fetched   []int       // the outputs of supported types
	noScalars atomic.Bool // the outputs without a shape have proved not to be scalars
	closing   sync.RWMutex
	graph     *binding.DynamicAdvancedSession
}

// Open loads the graph in a file.
func Open(path string) (*Session, error) {
	options, err := binding.NewSessionOptions()
	if err != nil {
		return nil, err
	}
	defer release(options)
	// Memory patterns are kept for each shape of input, so they would grow with the corpus.
	err = cmp.Or(options.SetIntraOpNumThreads(1), options.SetInterOpNumThreads(1), options.SetMemPattern(false),
		options.SetLogSeverityLevel(binding.LoggingLevelFatal), quickLoading(options, true))
	if err != nil {
		return nil, err
	}
	// The binding tells a graph's ports only by a loading of its own.
	inputs, outputs, err := binding.GetInputOutputInfoWithOptions(path, options)
	if err != nil {
		return nil, plain(err)
	}
	s := &Session{Inputs: ports(inputs), Outputs: ports(outputs)}
	var inputNames, outputNames []string
	for _, p := range s.Inputs {
		inputNames = append(inputNames, p.Name)
	}
	for i, p := range s.Outputs {
		if Make(p.Type, 0) != nil {
			s.fetched, outputNames = append(s.fetched, i), append(outputNames, p.Name)
		}
	}
	if err := quickLoading(options, false); err != nil {
		return nil, err
	}
	if s.graph, err = binding.NewDynamicAdvancedSession(path, inputNames, outputNames, options); err != nil {
		return nil, plain(err)
	}
	return s, nil
}

func quickLoading(options *binding.SessionOptions, quick bool) error {
	level, unpacked := binding.GraphOptimizationLevel(binding.GraphOptimizationLevelEnableAll), "0"
	if quick {
		level, unpacked = binding.GraphOptimizationLevelDisableAll, "1"
	}
	return cmp.Or(options.SetGraphOptimizationLevel(level), options.AddSessionConfigEntry("session.disable_prepacking", unpacked))
}

// Run takes a tensor for each input and gives one for each output, in their
// order. Those of unsupported types have no Data.
func (s *Session) Run(ctx context.Context, inputs []Tensor) ([]Tensor, error) {
	s.closing.RLock()
	defer s.closing.RUnlock()
	switch {
	case s.graph == nil:
		return nil, ErrClosed
	case len(s.Inputs) == 0:
		return nil, errors.New("a model without inputs is not supported")
	case len(s.fetched) == 0:
		return nil, fmt.Errorf("the output %s is of type %s, which is not supported", s.Outputs[0].Name, s.Outputs[0].Type)
	}
	values := make([]binding.Value, len(inputs))
	defer releaseAll(values)
	for i, t := range inputs {
		value, err := toValue(t)
		if err != nil {
			return nil, fmt.Errorf("input %s: %w", s.Inputs[i].Name, plain(err))
		}
		values[i] = value
	}
	// The binding cannot receive a scalar unless it is given room for one, and it
	// shows a scalar's shape as it does an unknown one.
	guess := !s.noScalars.Load() && slices.ContainsFunc(s.fetched, func(i int) bool { return len(s.Outputs[i].Shape) == 0 })
	outputs, err := s.run(ctx, values, guess)
	if err != nil && guess && ctx.Err() == nil {
		if outputs, err = s.run(ctx, values, false); err == nil {
			s.noScalars.Store(true)
		}
	}
	return outputs, err
}

func (s *Session) run(ctx context.Context, inputs []binding.Value, scalars bool) ([]Tensor, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	values := make([]binding.Value, len(s.fetched))
	defer releaseAll(values)
	for i, at := range s.fetched {
		if p := s.Outputs[at]; scalars && len(p.Shape) == 0 {
			if room, err := toValue(Tensor{Data: Make(p.Type, 1)}); err == nil {
				values[i] = room
			}
		}
	}
	options, err := binding.NewRunOptions()
	if err != nil {
		return nil, err
	}
	defer release(options)
	terminated := make(chan error, 1)
	stop := context.AfterFunc(ctx, func() { terminated <- options.Terminate() })
	err = s.graph.RunWithOptions(inputs, values, options)
	if !stop() {
		err = cmp.Or(ctx.Err(), <-terminated)
	} else if err != nil {
		err = plain(err)
	}
	if err != nil {
		return nil, err
	}
	outputs := make([]Tensor, len(s.Outputs))
	for i, at := range s.fetched {
		if outputs[at], err = fromValue(values[i]); err != nil {
			return nil, fmt.Errorf("output %s: %w", s.Outputs[at].Name, err)
		}
	}
	return outputs, nil
}

// Close waits for the runs under way, and frees the graph.
func (s *Session) Close() error {
	s.closing.Lock()
	defer s.closing.Unlock()
	loaded := s.graph
	if s.graph = nil; loaded == nil {
		return nil
	}
	return loaded.Destroy()
}

// release frees memory of the runtime's, which fails only if it is free already.
func release(x interface{ Destroy() error }) { _ = x.Destroy() }

func releaseAll(values []binding.Value) {
	for _, v := range values {
		if v != nil {
			release(v)
		}
	}
}

// noise is what the binding and the runtime put around a cause: the steps that
// failed, and places in their own source.
var noise = lazy.Regexp(`Error (loading temporary session|creating C session from file|running network): |Load model from .*? failed: ?|/onnxruntime_src/\S+ (.*?\)( const)?( \[with .*?\])? )?`)

func plain(err error) error {
	return errors.New(strings.TrimSuffix(strings.Join(strings.Fields(noise().ReplaceAllString(err.Error(), "")), " "), "."))
}
