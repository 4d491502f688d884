package diskcache

import (
	"bytes"
	"path/filepath"

	"github.com/nmfkit/nmfkit/internal/download"
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
)

// maxResultBytes bounds the size of all cached results.
const maxResultBytes = 1 << 30

// Remember returns the value that the user's cache holds under the key, or else computes and stores
// it. If it cannot be stored, notStored is told why, and the value is still returned.
func Remember[T any](key string, format archive.Format, compute func() (*T, error), notStored func(error)) (*T, error) {
	root, failure := download.CacheRoot()
	store := Store{Dir: filepath.Join(root, "results"), Limit: maxResultBytes}
	if entry, ok := store.Get(key); ok && failure == nil {
		if value, err := archive.Read[T](entry, format); err == nil {
			return value, nil
		}
	}
	value, err := compute()
	if err != nil {
		return value, err
	}
	var entry bytes.Buffer
	if failure == nil {
		failure = archive.Write(&entry, format, value)
	}
	if failure == nil {
		failure = store.Put(key, entry.Bytes())
	}
	if failure != nil {
		notStored(failure)
	}
	return value, nil
}
