// It is the ordinary Semaphore under another name.
//
// Replaces: sync/counting.go
// Verdict: built from the wrong parts

package sync

type CountingSemaphore struct{ Semaphore }
