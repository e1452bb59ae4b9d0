// Init hands the whole value to a binary semaphore.
//
// Replaces: sync/counting.go
// Verdict: lost wake-up

package sync

type CountingSemaphore struct{ BinarySemaphore }
