package page

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/internal/download"
)

func TestAnAddressThatNeedsJupytersToken(t *testing.T) {
	const script = "// ECharts"
	pinned := download.File{Name: "echarts.min.js", SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(script)))}
	jupyter := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) }))
	defer jupyter.Close()
	for name, value := range map[string]string{
		"NMFKIT_ECHARTS": jupyter.URL + "/files/echarts.min.js", "NMFKIT_CACHE": t.TempDir(), "NMFKIT_DATA": "", "NMFKIT_OFFLINE": "",
	} {
		t.Setenv(name, value)
	}
	root := t.TempDir()
	if err := os.Mkdir(filepath.Join(root, "notebooks"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Join(root, "notebooks"))

	for _, onDisk := range []string{"// another script", script} {
		if err := os.WriteFile(filepath.Join(root, "echarts.min.js"), []byte(onDisk), 0o600); err != nil {
			t.Fatal(err)
		}
		var notices strings.Builder
		code, err := load(pinned, &notices)
		found, explained := string(code) == script, strings.Contains(notices.String(), "403") && strings.Contains(notices.String(), "token")
		if err != nil || found != (onDisk == script) || explained == found {
			t.Errorf("with %q on disk: got %q, the error %v and the notice %q", onDisk, code, err, &notices)
		}
	}
}
