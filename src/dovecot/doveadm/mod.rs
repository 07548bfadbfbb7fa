//! Reads and changes mailboxes through `doveadm`.
