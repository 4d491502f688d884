package page

import (
	"context"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nmfkit/nmfkit/internal/download"
)

// The pinned ECharts is dist/echarts.min.js of the npm package.
const (
	echartsVersion = "6.1.0"
	echartsURL     = "https://cdn.jsdelivr.net/npm/echarts@" + echartsVersion + "/dist/echarts.min.js"
	echartsSHA256  = "b66b25aeb4df84e33199dc21694014d336d222cbd9deb0e5a7c14bd6aa0d0fd0"
)

// setting returns what NMFKIT_ECHARTS names: an address, a file, or neither.
func setting() (address, file string) {
	value := os.Getenv("NMFKIT_ECHARTS")
	if strings.HasPrefix(value, "http://") || strings.HasPrefix(value, "https://") {
		return value, ""
	}
	return "", value
}

// source tells a browser where ECharts is. With no Src, it loads nothing.
type source struct {
	Src       string `json:"src,omitempty"`
	Integrity string `json:"integrity,omitempty"`
}

func notebookSource() source {
	if address, _ := setting(); address != "" {
		return source{Src: address} // A browser checks integrity only if the server allows cross-origin requests.
	}
	if offline := os.Getenv("NMFKIT_OFFLINE"); offline != "" && offline != "0" {
		return source{}
	}
	sum, _ := hex.DecodeString(echartsSHA256) // A constant.
	return source{echartsURL, "sha256-" + base64.StdEncoding.EncodeToString(sum)}
}

// ECharts returns the code to put in a saved page. If that is not at hand it returns nil,
// since the page is whole without it, and says why on notices. It is an error only if
// NMFKIT_ECHARTS names a file that is not the pinned one.
func ECharts(notices io.Writer) ([]byte, error) {
	return load(download.File{Name: "echarts/" + echartsVersion + "/echarts.min.js", URLs: []string{echartsURL}, SHA256: echartsSHA256}, notices)
}

func load(pinned download.File, notices io.Writer) ([]byte, error) {
	address, file := setting()
	if file != "" {
		code, err := os.ReadFile(file)
		if err == nil {
			err = pinned.Verify(code)
		}
		if err != nil {
			return nil, fmt.Errorf("viz: NMFKIT_ECHARTS: %w: it must name dist/echarts.min.js of ECharts %s, or be unset", err, echartsVersion)
		}
		return code, nil
	}
	hint := ""
	if address != "" {
		if code := servedByJupyter(address, pinned); code != nil {
			return code, nil
		}
		pinned.URLs, hint = []string{address}, " A Jupyter server with a token serves its files to the browser only."
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	code, err := download.Client{Timeout: 5 * time.Second}.Get(ctx, pinned)
	if askedForNone := address == "" && errors.Is(err, download.ErrOffline); err != nil && !askedForNone {
		_, _ = fmt.Fprintf(notices, "viz: the page has pictures only, with no hover or zoom: %v.%s\n", err, hint)
	}
	return code, nil
}

// servedByJupyter returns the file behind an address such as http://localhost:8888/files/a.js,
// or nil. Jupyter wants a token for it, which only the browser has. But its root is the
// notebook's folder or one above, and the checksum tells whether a file there is the right one.
func servedByJupyter(address string, pinned download.File) []byte {
	parsed, err := url.Parse(address)
	if err != nil {
		return nil
	}
	_, name, isFile := strings.Cut(parsed.Path, "/files/")
	dir, err := os.Getwd()
	if !isFile || err != nil || !filepath.IsLocal(name) {
		return nil
	}
	for below := ""; dir != below; below, dir = dir, filepath.Dir(dir) {
		if code, err := os.ReadFile(filepath.Join(dir, name)); err == nil && pinned.Verify(code) == nil {
			return code
		}
	}
	return nil
}
