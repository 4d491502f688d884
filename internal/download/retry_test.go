package download

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// busyFor returns a file on a local server that refuses that many requests first.
func busyFor(t *testing.T, refusals int32, status int, retryAfter string) (File, *atomic.Int32) {
	t.Helper()
	f, requests := serve(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if requests.Add(1) <= refusals {
			w.Header().Set("Retry-After", retryAfter)
			w.WriteHeader(status)
			return
		}
		fmt.Fprint(w, content)
	}))
	t.Cleanup(server.Close)
	f.URLs = []string{server.URL}
	return f, requests
}

func TestABusyServerIsAskedAgain(t *testing.T) {
	defer func(usual time.Duration) { firstRetryWait = usual }(firstRetryWait)
	firstRetryWait = time.Millisecond
	for _, status := range []int{http.StatusTooManyRequests, http.StatusServiceUnavailable} {
		for _, retryAfter := range []string{"", "0", "soon", "Mon, 02 Jan 2006 15:04:05 GMT"} {
			f, _ := busyFor(t, maxAttempts-1, status, retryAfter)
			wantContent(t, Client{}, f)
		}
	}
}

func TestRetriesEnd(t *testing.T) {
	for _, c := range []struct {
		status           int
		retryAfter, want string
		requests         int32
	}{
		{http.StatusTooManyRequests, "0", "4 times", maxAttempts},
		{http.StatusServiceUnavailable, "3600", "wait of 1h", 1},
		{http.StatusServiceUnavailable, "99999999999999999999", "wait of", 1},
		{http.StatusTooManyRequests, time.Now().Add(time.Hour).UTC().Format(http.TimeFormat), "wait of", 1},
		{http.StatusForbidden, "0", "403", 1},
	} {
		f, requests := busyFor(t, 99, c.status, c.retryAfter)
		if _, err := (Client{}).Get(t.Context(), f); err == nil || !strings.Contains(err.Error(), c.want) || requests.Load() != c.requests {
			t.Errorf("%+v: %d requests, and the error %v", c, requests.Load(), err)
		}
	}
}

func TestTheWaitIsKeptAndCanBeCancelled(t *testing.T) {
	f, requests := busyFor(t, 1, http.StatusTooManyRequests, "30")
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := (Client{}).Get(ctx, f); !errors.Is(err, context.DeadlineExceeded) || requests.Load() > 1 {
		t.Errorf("%d requests, and the error %v", requests.Load(), err)
	}
}
