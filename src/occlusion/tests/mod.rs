mod automatic;
mod culler;
mod plugin;
mod properties;
mod rays;
mod scenes;
mod street;
