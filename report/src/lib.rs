//! Statistics, tables and plots of flowfleet campaigns.
