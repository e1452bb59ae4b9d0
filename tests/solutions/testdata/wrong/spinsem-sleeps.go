// It is the sleeping Semaphore under another name.
//
// Replaces: sync/spinsem.go
// Verdict: built from the wrong parts

package sync

type SpinSemaphore struct{ Semaphore }
