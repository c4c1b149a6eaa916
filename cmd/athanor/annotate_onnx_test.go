package main

import (
	"os"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/athanor-nlp/athanor/internal/onnxtest"
)

// TestONNX runs scripts in a folder with the trained models. $RUNTIME is the real
// library, or empty; the command sees it only if a script passes it on.
func TestONNX(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/onnx",
		Setup: func(env *testscript.Env) error {
			env.Setenv("RUNTIME", os.Getenv("ATHANOR_ONNX_LIB"))
			return onnxtest.WriteTrained(env.WorkDir)
		},
		Condition: func(name string) (bool, error) {
			info, _ := debug.ReadBuildInfo()
			return map[string]bool{
				"runtime": os.Getenv("ATHANOR_ONNX_LIB") != "",
				"cgo":     slices.Contains(info.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "1"}),
			}[name], nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus},
	})
}
