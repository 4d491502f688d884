package download

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"
)

const (
	maxAttempts = 4
	// maxRetryWait is the longest that a server may keep us waiting before the next mirror is tried.
	maxRetryWait = time.Minute
)

// firstRetryWait doubles with each attempt. It serves where the server names no time.
var firstRetryWait = time.Second

// A busyError is an answer that asks the client to come back: 429 or 503.
type busyError struct{ status, retryAfter string }

func (e *busyError) Error() string { return "the server answered " + e.status }

// wait reads Retry-After, which is a number of seconds or a date (RFC 9110, section 10.2.3).
func (e *busyError) wait(attempt int) time.Duration {
	// A number that is out of range comes back as the largest.
	if seconds, err := strconv.ParseUint(e.retryAfter, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(e.retryAfter); err == nil {
		return max(0, time.Until(date))
	}
	return firstRetryWait << (attempt - 1)
}

// transferWithRetries is transfer, tried again while the server says that it is busy.
func (c Client) transferWithRetries(ctx context.Context, name, url string) ([]byte, error) {
	for attempt := 1; ; attempt++ {
		content, err := c.transfer(ctx, name, url)
		busy, isBusy := errors.AsType[*busyError](err)
		if !isBusy {
			return content, err
		}
		wait := busy.wait(attempt)
		switch {
		case wait > maxRetryWait:
			return nil, fmt.Errorf("%w, and asks for a wait of %v", err, wait.Round(time.Second))
		case attempt == maxAttempts:
			return nil, fmt.Errorf("%w, %d times", err, attempt)
		}
		c.report("nmfkit: %s: %v; trying again in %v\n", name, err, wait.Round(time.Second))
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(wait):
		}
	}
}
