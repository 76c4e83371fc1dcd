"""What a life test is: families, stopping rules, designs and samples."""
