"""What cone readings say of the soil."""
