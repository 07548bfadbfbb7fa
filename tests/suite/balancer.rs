//! Two instances behind HAProxy.
