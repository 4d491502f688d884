// Package download keeps pinned, checksummed files in the user's cache.
package download

import (
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
)

// File is a file whose content is known in advance.
type File struct {
	// Name is its place, with slashes, under NMFKIT_DATA and in the cache.
	Name string
	// URLs are tried in order.
	URLs []string
	// SHA256 is its checksum in hexadecimal. Where that is unknown, GitBlob is its id in git.
	SHA256, GitBlob string
}

// Client fetches files. Its zero value is silent, and has the default time-out.
type Client struct {
	// Progress, if set, is told how a download is going.
	Progress io.Writer
	// Timeout is how long a server may send nothing. The default is 30 seconds.
	Timeout time.Duration
}

// ErrOffline is why nothing is downloaded when NMFKIT_OFFLINE is set.
var ErrOffline = errors.New("NMFKIT_OFFLINE is set")

// CacheRoot returns the folder of all that nmfkit caches: NMFKIT_CACHE, or else
// nmfkit in the user's cache folder. It may not exist yet.
func CacheRoot() (string, error) {
	if root := os.Getenv("NMFKIT_CACHE"); root != "" {
		return root, nil
	}
	user, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder (%w): set NMFKIT_CACHE to one", err)
	}
	return filepath.Join(user, "nmfkit"), nil
}

// Get returns the content of f, reporting any download on the standard error.
func Get(ctx context.Context, f File) ([]byte, error) {
	return Client{Progress: os.Stderr}.Get(ctx, f)
}

// local returns the content of f from NMFKIT_DATA or the cache, and never uses
// the network. If neither has it, the error is fs.ErrNotExist.
func local(f File) ([]byte, error) {
	if root := os.Getenv("NMFKIT_DATA"); root != "" {
		path := filepath.Join(root, filepath.FromSlash(f.Name))
		content, err := os.ReadFile(path)
		if err == nil {
			if err := f.Verify(content); err != nil {
				return nil, fmt.Errorf("%s, in NMFKIT_DATA, is not the expected file (%w): remove it, or replace it with %s", path, err, f.source())
			}
		}
		if !errors.Is(err, fs.ErrNotExist) {
			return content, err
		}
	}
	// A damaged entry in the cache counts as none, and the next download replaces it.
	if path, err := f.cachePath(); err == nil {
		if content, err := os.ReadFile(path); err == nil && f.Verify(content) == nil {
			return content, nil
		}
	}
	return nil, fs.ErrNotExist
}

// Get returns the content of f from NMFKIT_DATA, the cache or the first URL that has it.
func (c Client) Get(ctx context.Context, f File) ([]byte, error) {
	content, err := local(f)
	if !errors.Is(err, fs.ErrNotExist) {
		return content, err
	}
	content, err = c.firstMirror(ctx, f)
	if err != nil {
		return nil, fmt.Errorf("cannot download %s: %w: get it from %s, save it as %s in a folder, and set NMFKIT_DATA to that folder",
			f.Name, err, f.source(), f.Name)
	}
	if err := f.keep(content); err != nil {
		c.report("nmfkit: %s is not cached, and will be downloaded again: %v: set NMFKIT_CACHE to a writable folder\n", f.Name, err)
	}
	return content, nil
}

func (c Client) firstMirror(ctx context.Context, f File) ([]byte, error) {
	if offline := os.Getenv("NMFKIT_OFFLINE"); offline != "" && offline != "0" {
		return nil, ErrOffline
	}
	failures := []error{}
	for _, url := range f.URLs {
		content, err := c.transferWithRetries(ctx, f.Name, url)
		if err == nil {
			err = f.Verify(content)
		}
		if err == nil {
			return content, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		failures = append(failures, fmt.Errorf("%s: %w", url, err))
	}
	if len(failures) == 0 {
		return nil, errors.New("it has no address")
	}
	return nil, errors.Join(failures...)
}

// Verify reports whether content has the checksum of f.
func (f File) Verify(content []byte) error {
	sum, want := sha256.New(), f.SHA256
	if want == "" {
		sum, want = sha1.New(), f.GitBlob
		sum.Write(fmt.Appendf(nil, "blob %d\x00", len(content)))
	}
	sum.Write(content)
	if got := hex.EncodeToString(sum.Sum(nil)); got != want {
		return fmt.Errorf("its checksum is %s, not %s", got, want)
	}
	return nil
}

func (f File) source() string {
	if len(f.URLs) == 0 {
		return "its source"
	}
	return f.URLs[0]
}

func (f File) cachePath() (string, error) {
	root, err := CacheRoot()
	return filepath.Join(root, "downloads", filepath.FromSlash(f.Name)), err
}

func (f File) keep(content []byte) error {
	path, err := f.cachePath()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
