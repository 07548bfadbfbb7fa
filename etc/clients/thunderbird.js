// For user.js in your Thunderbird profile, or set them in Settings > General > Config Editor.

// Shows the fields above each message. Names are separated by blanks.
user_pref("mailnews.headers.extraExpandedHeaders", "Solicitation-Results Solicitation-Contact");
// Offers them to filters and searches. Names are separated by colons.
user_pref("mailnews.customHeaders", "Solicitation-Results: Solicitation-Contact");
