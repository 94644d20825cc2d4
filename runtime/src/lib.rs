//! The headers, C library and monitor that icc embeds.
