// Package diskcache keeps results in a folder of limited size, which any number of
// processes may share.
package diskcache

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
)

// Store is a folder that holds at most Limit bytes. Keys must be fit for file names.
type Store struct {
	Dir   string
	Limit int64
}

const suffix = ".entry"

// seal ties a value to its key, so that an entry that was damaged or renamed is never trusted.
func seal(key string, value []byte) []byte {
	sum := sha256.New()
	sum.Write([]byte(key))
	sum.Write(value)
	return sum.Sum(nil)
}

// Get returns the value under key, if it is there and whole.
func (s Store) Get(key string) (value []byte, ok bool) {
	path := filepath.Join(s.Dir, key+suffix)
	entry, err := os.ReadFile(path)
	if err != nil || len(entry) < sha256.Size || !bytes.Equal(entry[:sha256.Size], seal(key, entry[sha256.Size:])) {
		return nil, false
	}
	_ = os.Chtimes(path, time.Time{}, time.Now()) // Failing that, it is only evicted sooner.
	return entry[sha256.Size:], true
}

// Put stores the value, and evicts the least recently used entries to make room.
func (s Store) Put(key string, value []byte) error {
	if int64(len(value)+sha256.Size) > s.Limit {
		return fmt.Errorf("its %d MB are more than the cache holds", len(value)>>20)
	}
	if err := os.MkdirAll(s.Dir, 0o750); err != nil {
		return err
	}
	defer s.evict()
	return atomicfile.Write(filepath.Join(s.Dir, key+suffix), func(w io.Writer) error {
		_, err := io.Copy(w, io.MultiReader(bytes.NewReader(seal(key, value)), bytes.NewReader(value)))
		return err
	})
}

// evict ignores errors: another process may be removing the same files.
func (s Store) evict() {
	listing, _ := os.ReadDir(s.Dir)
	var entries []fs.FileInfo
	for _, item := range listing {
		switch info, err := item.Info(); {
		case err != nil:
		case strings.HasSuffix(item.Name(), suffix):
			entries = append(entries, info)
		case atomicfile.IsTemporary(item.Name()) && time.Since(info.ModTime()) > time.Hour:
			_ = os.Remove(filepath.Join(s.Dir, item.Name())) // Its writer was killed.
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var size int64
	for _, entry := range entries {
		size += entry.Size()
		if size > s.Limit {
			_ = os.Remove(filepath.Join(s.Dir, entry.Name()))
		}
	}
}
