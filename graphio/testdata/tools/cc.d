cart.o: cart.c price.h \
 the\ tax\ on\ every\ single\ thing\ that\ the\ shop\ has\ ever\ sold.h
price.h:
the\ tax\ on\ every\ single\ thing\ that\ the\ shop\ has\ ever\ sold.h:
