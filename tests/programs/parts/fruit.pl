fruit(apple, red).  fruit(kiwi, green).  fruit(cherry, red).
