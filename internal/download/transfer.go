package download

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
)

const (
	defaultTimeout = 30 * time.Second
	reportInterval = 2 * time.Second
	// maxBytes is far above any file that we pin, and stops a server that never ends.
	maxBytes = 256 << 20
)

// transfer downloads one URL. It times out only if the server sends nothing.
func (c Client) transfer(ctx context.Context, name, url string) ([]byte, error) {
	timeout := cmp.Or(c.Timeout, defaultTimeout)
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	silence := time.AfterFunc(timeout, func() { cancel(fmt.Errorf("the server sent nothing for %v", timeout)) })
	defer silence.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), errors.Unwrap(err), err)
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode == http.StatusTooManyRequests || response.StatusCode == http.StatusServiceUnavailable {
		return nil, &busyError{response.Status, response.Header.Get("Retry-After")}
	}
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %s", response.Status)
	}

	c.report("nmfkit: downloading %s\n", name)
	var content []byte
	buffer, reported := make([]byte, 1<<16), time.Now()
	for len(content) <= maxBytes {
		n, err := response.Body.Read(buffer)
		content = append(content, buffer[:n]...)
		silence.Reset(timeout)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, cmp.Or(context.Cause(ctx), err)
		}
		if err != nil || time.Since(reported) >= reportInterval {
			c.report("nmfkit: %s: %s\n", name, amount(len(content), response.ContentLength))
			reported = time.Now()
		}
		if err != nil {
			return content, nil
		}
	}
	return nil, fmt.Errorf("the server sent over %d MiB", maxBytes>>20)
}

func amount(received int, total int64) string {
	if total <= 0 {
		return fmt.Sprintf("%.1f MB", float64(received)/1e6)
	}
	return fmt.Sprintf("%.1f of %.1f MB", float64(received)/1e6, float64(total)/1e6)
}

func (c Client) report(format string, args ...any) {
	if c.Progress != nil {
		_, _ = fmt.Fprintf(c.Progress, format, args...) // A failure to report must not end the download.
	}
}
