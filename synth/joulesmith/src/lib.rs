//! Synthesizes controllers that never run flat and always do their job.
