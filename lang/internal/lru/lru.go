// Package lru is a small cache for values that are costly to make from a
// string, such as compiled patterns.
package lru

import (
	"strings"
	"sync"
)

const (
	generation = 256     // a cache holds at most twice as many entries
	longestKey = 1 << 14 // values for longer keys are not kept
)

// A Cache keeps the values used most recently. It works in two generations:
// when the young one is full, the old one is dropped. The zero value is ready
// and safe for concurrent use.
type Cache[V any] struct {
	mu         sync.Mutex
	young, old map[string]V
}

// Get returns the value for key, calling build if the cache lacks it.
func (c *Cache[V]) Get(key string, build func(string) (V, error)) (V, error) {
	if len(key) > longestKey {
		return build(key)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	v, ok := c.young[key]
	if ok {
		return v, nil
	}
	key = strings.Clone(key) // it may be a slice of a whole corpus
	if v, ok = c.old[key]; !ok {
		var err error
		if v, err = build(key); err != nil {
			return v, err
		}
	}
	if c.young == nil || len(c.young) == generation {
		c.young, c.old = map[string]V{}, c.young
	}
	c.young[key] = v
	return v, nil
}
