mod culler;
#[cfg(feature = "lighting")]
mod plugin;
