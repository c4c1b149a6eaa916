package atomicfile

import (
	"crypto/rand"
	"fmt"
	"hash/fnv"
	"os"
	"path/filepath"
	"strings"
)

const temporaryPrefix = ".athanor-"

// temporaryName builds on a hash of the target's name, since the name itself
// may already be as long as a name can be.
func temporaryName(target string) string {
	return filepath.Join(filepath.Dir(target), temporaryPrefix+tagOf(target)+"-"+rand.Text()[:12]+".tmp")
}

func tagOf(target string) string {
	hash := fnv.New64a()
	hash.Write([]byte(filepath.Base(target)))
	return fmt.Sprintf("%016x", hash.Sum64())
}

// Sweep removes what killed processes left behind while they wrote the named
// files. It spares the temporary files of other names, which may be in use.
func Sweep(names []string) {
	leftIn := map[string]map[string][]string{}
	for _, name := range names {
		folder := filepath.Dir(name)
		if leftIn[folder] == nil {
			leftIn[folder] = temporariesByTag(folder)
		}
		if left := leftIn[folder]; len(left) > 0 {
			for _, temporary := range left[tagOf(name)] {
				os.Remove(temporary)
			}
		}
	}
}

func temporariesByTag(folder string) map[string][]string {
	found := map[string][]string{}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if rest, ok := strings.CutPrefix(entry.Name(), temporaryPrefix); ok && strings.HasSuffix(rest, ".tmp") {
			tag, _, _ := strings.Cut(rest, "-")
			found[tag] = append(found[tag], filepath.Join(folder, entry.Name()))
		}
	}
	return found
}
