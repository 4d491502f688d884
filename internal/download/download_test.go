package download

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

const (
	content       = "hello\n"
	contentSHA256 = "5891b5b522d5df086d0ff0b110fbd9d21bb4fc7163af34d08286a2e846f6be03"
	contentBlob   = "ce013625030ba8dba906f756967f9e9ca394464a"
)

// serve starts a local server and an empty cache, and returns a file at the given paths of it.
func serve(t *testing.T, paths ...string) (f File, requests *atomic.Int32) {
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	t.Setenv("NMFKIT_DATA", "")
	t.Setenv("NMFKIT_OFFLINE", "")
	requests = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		switch r.URL.Path {
		case "/good":
			fmt.Fprint(w, content)
		case "/wrong":
			fmt.Fprint(w, "other\n")
		case "/cut":
			w.Header().Set("Content-Length", "6")
			fmt.Fprint(w, "hel")
		case "/stall":
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
		default:
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	f = File{Name: "set/file.txt", SHA256: contentSHA256}
	for _, path := range paths {
		f.URLs = append(f.URLs, server.URL+path)
	}
	return f, requests
}

func wantContent(t *testing.T, c Client, f File) {
	t.Helper()
	if got, err := c.Get(t.Context(), f); err != nil || string(got) != content {
		t.Errorf("got %q and the error %v", got, err)
	}
}

func TestMirrorsThenCache(t *testing.T) {
	f, requests := serve(t, "/gone", "/wrong", "/cut", "/good")
	var progress strings.Builder
	wantContent(t, Client{Progress: &progress}, f)
	wantContent(t, Client{}, f)
	if requests.Load() != 4 || !strings.Contains(progress.String(), "set/file.txt: 0.0 of 0.0 MB") {
		t.Errorf("%d requests, and the progress %q", requests.Load(), &progress)
	}
	cached, _ := f.cachePath()
	if err := os.WriteFile(cached, []byte("damaged"), 0o666); err != nil {
		t.Fatal(err)
	}
	wantContent(t, Client{}, f)
	if got, _ := os.ReadFile(cached); string(got) != content {
		t.Errorf("the damaged entry is now %q", got)
	}
}

func TestGitBlobFromManyGoroutines(t *testing.T) {
	f, _ := serve(t, "/wrong", "/good")
	f.SHA256, f.GitBlob = "", contentBlob
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() { wantContent(t, Client{}, f) })
	}
	all.Wait()
}

func TestFailureLeavesNothingAndSaysWhatToDo(t *testing.T) {
	for path, cause := range map[string]string{"/gone": "404", "/wrong": "checksum", "/cut": "EOF", "/stall": "sent nothing"} {
		f, _ := serve(t, path)
		var c Client
		if path == "/stall" {
			c.Timeout = 50 * time.Millisecond
		}
		_, err := c.Get(t.Context(), f)
		for _, part := range []string{cause, f.Name, f.URLs[0], "NMFKIT_DATA"} {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%s: the error %v lacks %q", path, err, part)
			}
		}
		if left, _ := os.ReadDir(os.Getenv("NMFKIT_CACHE")); len(left) > 0 {
			t.Errorf("%s left %v in the cache", path, left)
		}
	}
}

func TestLocalCopiesAndOffline(t *testing.T) {
	f, requests := serve(t, "/good")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Get(cancelled, f); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
	folder := t.TempDir()
	t.Setenv("NMFKIT_DATA", folder)
	t.Setenv("NMFKIT_OFFLINE", "1")
	if _, err := Get(t.Context(), f); !errors.Is(err, ErrOffline) {
		t.Errorf("offline, the error is %v", err)
	}
	t.Setenv("NMFKIT_OFFLINE", "")
	f.Name = "file.txt"
	for _, copied := range []string{content, "damaged"} {
		if err := os.WriteFile(filepath.Join(folder, f.Name), []byte(copied), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Get(t.Context(), f); (err == nil) != (copied == content) {
			t.Errorf("the copy %q gave the error %v", copied, err)
		}
	}
	if requests.Load() != 0 {
		t.Error("the server was asked")
	}
}

func TestUnwritableCacheStillGivesTheFile(t *testing.T) {
	f, _ := serve(t, "/good")
	notAFolder := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(notAFolder, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("NMFKIT_CACHE", notAFolder)
	var progress strings.Builder
	wantContent(t, Client{Progress: &progress}, f)
	if !strings.Contains(progress.String(), "NMFKIT_CACHE") {
		t.Errorf("the progress is %q", &progress)
	}
}
