mod culler;
mod plugin;
