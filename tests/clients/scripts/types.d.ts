// Thunderbird's internals have no published types.

declare const Services: any;
declare const ChromeUtils: any;
